-- By its owner, or with none, because its lease has run out. Answers whether it ended here.
local ticket, owner, outcome, entry = unpack(ARGV)
local deadline = redis.call('ZSCORE', key.sliceLeases, ticket)
local overdue = deadline and tonumber(deadline) <= now and field((parts_of(ticket)), 'phase') == 'running'
if not (holds(ticket, owner) or owner == '' and overdue) then return 0 end
despite_full_memory()
end_slice(ticket, outcome, entry)
return 1
