-- What a job waits for before it is ready. Its field 'blocked' counts those things.

local function unblock(jid)
  if redis.call('HINCRBY', key.job(jid), 'blocked', -1) == 0 then make_ready(jid) end
end

local function enqueue(jid, hosts, other_obstacles)
  set_phase(jid, 'queued')
  local blocked = join_locks(jid, hosts) + other_obstacles
  set_fields(jid, 'blocked', blocked)
  if blocked == 0 then make_ready(jid) end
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
