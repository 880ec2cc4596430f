-- Drops the oldest outputs beyond the limit. Answers {a time, {jid, last event} of the jobs that ended up
-- to then and are to be packed}, or false. The packer gives that time back once it has dealt with them.
local packer, max_bytes, done_until = ARGV[1], tonumber(ARGV[2]), ARGV[3]
local TURN_MS, BATCH, LONGEST_RETRY_MS = 15000, 200, 3600000
-- With a database, whole jobs leave Redis in place of their outputs.
local turn = key.packer
if is_archiving() then turn, max_bytes = key.archivePacker, 0 end

if not all_read_packed_events() or (redis.call('GET', turn) or packer) ~= packer then return false end
despite_full_memory()

if done_until ~= '' then redis.call('HSET', key.packing, 'until', done_until) end
for _ = 1, BATCH do
  local oldest = redis.call('ZRANGE', key.packed, 0, 0)[1]
  if max_bytes == 0 or not oldest then break end
  if tonumber(redis.call('HGET', key.packing, 'bytes')) <= max_bytes then break end
  leave_packed(oldest)
  if redis.call('UNLINK', key.events(oldest)) == 1 then set_fields(oldest, 'dropped', 1, 'bytes', 0) end
end

local jobs = {}
local function add_unless_packed(jid)
  local last = not field(jid, 'packed') and tonumber(field(jid, 'last'))
  if last then table.insert(jobs, { jid, last }) end
  return last
end

-- The wait before the next try grows with the time since the job's end.
for _, jid in ipairs(redis.call('ZRANGEBYSCORE', key.packingRetries, '-inf', now, 'LIMIT', 0, BATCH)) do
  if add_unless_packed(jid) then
    redis.call('ZADD', key.packingRetries, now + math.min(now - field(jid, 'endat') + 1000, LONGEST_RETRY_MS), jid)
  else
    redis.call('ZREM', key.packingRetries, jid)
  end
end

local from = redis.call('HGET', key.packing, 'until') or '0'
local page = redis.call('ZRANGEBYSCORE', key.ended, '(' .. from, '(' .. now, 'WITHSCORES', 'LIMIT', 0, BATCH)
if #page + #jobs == 0 then
  redis.call('DEL', turn)
  return false
end
redis.call('SET', turn, packer, 'PX', TURN_MS)
-- Again by time, so that jobs which ended in the same millisecond are not parted.
local upto = page[#page] or from
for _, jid in ipairs(redis.call('ZRANGEBYSCORE', key.ended, '(' .. from, upto)) do add_unless_packed(jid) end
return { upto, jobs }
