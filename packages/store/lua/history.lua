-- Drops the oldest outputs beyond the limit. Answers {a time, {jid, last event} of the jobs that ended up
-- to then and are to be packed}, or false. The packer gives that time back once it has packed them.
local packer, max_bytes, done_until = ARGV[1], tonumber(ARGV[2]), ARGV[3]
local TURN_MS, OLD_PROCESS_MS, BATCH = 15000, 30000, 200

-- A process of format 1 cannot read packed events.
local swept, swept_by_us, old_seen = unpack(redis.call('HMGET', key('sweep'), 'at', 'own_at', 'old_seen'))
if swept ~= swept_by_us or now - (old_seen or 0) < OLD_PROCESS_MS then return false end
if (redis.call('GET', key('history', 'packer')) or packer) ~= packer then return false end
despite_full_memory()

if done_until ~= '' then redis.call('HSET', key('history', 'state'), 'until', done_until) end
for _ = 1, BATCH do
  local oldest = redis.call('ZRANGE', key('history'), 0, 0)[1]
  if max_bytes == 0 or not oldest then break end
  if tonumber(redis.call('HGET', key('history', 'state'), 'bytes')) <= max_bytes then break end
  leave_history(oldest)
  if redis.call('UNLINK', key('job', oldest, 'events')) == 1 then
    redis.call('HSET', key('job', oldest), 'dropped', 1, 'bytes', 0)
  end
end

local from = '(' .. (redis.call('HGET', key('history', 'state'), 'until') or 0)
local page = redis.call('ZRANGEBYSCORE', key('ended'), from, '(' .. now, 'WITHSCORES', 'LIMIT', 0, BATCH)
if #page == 0 then
  redis.call('DEL', key('history', 'packer'))
  return false
end
redis.call('SET', key('history', 'packer'), packer, 'PX', TURN_MS)
-- Again by time, so that jobs which ended in the same millisecond are not parted.
local jobs = {}
for _, jid in ipairs(redis.call('ZRANGEBYSCORE', key('ended'), from, page[#page])) do
  if not field(jid, 'packed') then table.insert(jobs, { jid, tonumber(field(jid, 'last')) }) end
end
return { page[#page], jobs }
