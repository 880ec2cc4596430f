-- Events come numbered, so a batch that is sent again after a broken connection adds nothing.
local ticket, owner, id = ARGV[1], ARGV[2], tonumber(ARGV[3])
if not holds(ticket, owner) then return 0 end

-- A slice numbers its own events, and they take the next places in the job's stream.
local jid, slice = parts_of(ticket)
local place, bytes = tonumber(field(jid, 'last')), 0
local last = slice and tonumber(field(jid, of_slice(slice, 'last')) or 0) or place
local events = key.events(jid)
local function add(...)
  place = place + 1
  add_event(events, place, ...)
end
if ARGV[4] == 'despite full memory' then despite_full_memory() end

-- Redis has lost events that it had taken. Readers count on the numbers, so empty output stands in.
if id > last then
  for _ = last + 1, id do add('output', ARGV[6], '{"stream":"stdout","text":""}', now) end
  redis.call('HINCRBY', key.job(jid), 'missing', id - last)
end

local watch, check = drift_check_of(jid)
for i = 5, #ARGV, 4 do
  local kind, host, data = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if kind == 'host' then
    if id >= last then redis.call('HSET', key.verdicts(jid), host, data) end
    if data == JOINED then redis.call('ZADD', key.jobsBy('host', host), field(jid, 'seq'), jid) end
  else
    id = id + 1
    if id > last then
      add(kind, host, data, ARGV[i + 3])
      if kind == 'entry' then bytes = bytes + #data end
      if kind == 'entry' and watch then note_early_drift(watch, check, host, data) end
    end
  end
end
set_fields(jid, 'last', place)
if slice then set_fields(jid, of_slice(slice, 'last'), math.max(id, last)) end
redis.call('HINCRBY', key.job(jid), 'bytes', bytes)
announce(key.job(jid), '')
return 1
