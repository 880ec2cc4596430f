-- Events come numbered, so a batch that is sent again after a broken connection adds nothing.
local JOINED = '0?'
local jid, owner, id = ARGV[1], ARGV[2], tonumber(ARGV[3])
if not owned_by(jid, owner) then return 0 end

local last, bytes = tonumber(field(jid, 'last')), 0
if ARGV[4] == 'despite full memory' then despite_full_memory() end

-- Redis has lost events that it had taken. Readers count on the numbers, so empty output stands in.
if id > last then
  for lost = last + 1, id do add_event(jid, lost, 'output', ARGV[6], '{"stream":"stdout","text":""}', now) end
  redis.call('HINCRBY', key('job', jid), 'missing', id - last)
end

for i = 5, #ARGV, 4 do
  local kind, host, data = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if kind == 'host' then
    if id >= last then redis.call('HSET', key('job', jid, 'hosts'), host, data) end
    if data == JOINED then redis.call('ZADD', key('jobs', 'host', host), field(jid, 'seq'), jid) end
  else
    id = id + 1
    if id > last then
      add_event(jid, id, kind, host, data, ARGV[i + 3])
      if kind == 'entry' then bytes = bytes + #data end
    end
  end
end
redis.call('HSET', key('job', jid), 'last', math.max(id, last))
redis.call('HINCRBY', key('job', jid), 'bytes', bytes)
announce(key('job', jid), '')
return 1
