-- Erases jobs that the database has just shown to have, and sends those that it lacks there again.
-- Answers how many it has erased.
local remember_ms, jids, lacking = tonumber(ARGV[1]), cjson.decode(ARGV[2]), cjson.decode(ARGV[3])
despite_full_memory()

-- A run reads its steps in Redis, and a job there looks there for those that were made from it.
local function is_needed(jid)
  local spec = decoded(field(jid, 'spec')) or {}
  local function exists(origin) return type(origin) == 'string' and field(origin, 'phase') end
  return is_open(root_of(jid)) or exists(field(jid, 'resumes')) or exists(spec.retryOf) or type(spec.plan) == 'table' and exists(spec.plan.jid)
end

-- A new request must not need the database, so Redis goes on knowing which keys have been used.
local function evict(jid)
  local seq, accepted, ended, digest, fingerprint = unpack(redis.call('HMGET', key.job(jid), 'seq', 'startat', 'endat', 'idempotency', 'fingerprint'))
  local evicted = evicted_up_to()
  if tonumber(seq) > evicted[1] then redis.call('HSET', key.archive, 'gone_seq', seq) end
  if tonumber(accepted) > evicted[2] then redis.call('HSET', key.archive, 'gone_at', accepted) end
  queue_sequels_of(jid)
  erase(jid)
  leave_archive_sets(jid)
  local left_ms = ended + remember_ms - now
  if digest and digest ~= '' and left_ms > 0 then
    redis.call('SET', key.idempotency(digest), jid, 'PX', left_ms)
    redis.call('SET', key.fingerprint(digest), fingerprint, 'PX', left_ms)
  end
end

for _, jid in ipairs(lacking) do
  local ended_at = redis.call('ZSCORE', key.archived, jid)
  if ended_at then
    redis.call('ZREM', key.archived, jid)
    redis.call('ZADD', key.unarchived, ended_at, jid)
  end
end

-- Erasing costs a step a host, and Redis serves nobody meanwhile.
local erased, budget = 0, 20000
for _, jid in ipairs(jids) do
  if budget < 0 then break end
  if redis.call('ZSCORE', key.archived, jid) then
    budget = budget - redis.call('HLEN', key.verdicts(jid))
    if not field(jid, 'phase') then note_missing(jid)
    elseif not is_needed(jid) and pcall(evict, jid) then erased = erased + 1
    else redis.call('ZADD', key.archived, now, jid) end
  end
end
return erased
