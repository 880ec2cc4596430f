-- The owner of a job gives it up for slices, which are offered like jobs.
local jid, owner, count = ARGV[1], ARGV[2], tonumber(ARGV[3])
if not owned_by(jid, owner) then return {} end
despite_full_memory()
set_fields(jid, 'owner', '', 'slices', count, 'slices_open', count, 'slices_unclaimed', count)
keep_sliced_job(jid)
for slice = 0, count - 1 do
  redis.call('ZADD', key.readySlices, now + FIRST_REOFFER_MS, jid .. '.' .. slice)
  offer(jid .. '.' .. slice, jid)
end
return offers
