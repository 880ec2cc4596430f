-- What a job waits for before it is ready. Its field 'blocked' counts those things.

local function unblock(jid)
  if redis.call('HINCRBY', key.job(jid), 'blocked', -1) == 0 then make_ready(jid) end
end

local function is_to_come(run_at) return tonumber(run_at or 0) > now end

local function enqueue(jid, hosts, other_obstacles)
  set_phase(jid, 'queued')
  local run_at = field(jid, 'run_at')
  if is_to_come(run_at) then
    redis.call('ZADD', key.deferred, run_at, jid)
    return set_fields(jid, 'blocked', other_obstacles + 1)
  end
  local blocked = join_locks(jid, hosts) + other_obstacles
  set_fields(jid, 'blocked', blocked)
  if blocked == 0 then make_ready(jid) end
end

-- Its time has come, so it takes its place in its hosts' queues.
local function undefer(jid)
  redis.call('ZREM', key.deferred, jid)
  if field(jid, 'phase') == 'queued' then enqueue(jid, targets_of(jid), field(jid, 'blocked') - 1) end
end

-- From here on the job may run.
local function confirm(jid)
  if redis.call('ZREM', key.unconfirmed, jid) == 0 or field(jid, 'phase') ~= 'queued' then return end
  local approval_ms = field(jid, 'approval_ms')
  if not approval_ms then return unblock(jid) end
  set_phase(jid, 'awaiting_approval')
  redis.call('ZADD', key.approvals, now + approval_ms, jid)
  ask_for_approval(jid)
end

-- For a job that was never accepted, so that a repeat of its request makes another.
local function forget_request(jid)
  local idempotency, delivery = unpack(redis.call('HMGET', key.job(jid), 'idempotency', 'delivery'))
  if idempotency and idempotency ~= '' then redis.call('DEL', key.idempotency(idempotency)) end
  if delivery then redis.call('DEL', key.delivery(delivery)) end
  set_fields(jid, 'idempotency', '')
end

local function why_undecidable(jid)
  local situation = situation_of(jid)
  if situation == 'missing' then return { 'missing' } end
  if situation ~= 'unapproved' then return { 'other', situation == 'at_gate' and 'at another step' or field(jid, 'phase') } end
  if tonumber(redis.call('ZSCORE', key.approvals, jid)) <= now then return { 'other', 'past its time' } end
end
