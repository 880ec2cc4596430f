-- `job` is from encodeAdmission. Unless it says otherwise, the job cannot run until it is confirmed.
local DELIVERY_SECONDS, MOST_SEQUELS = 90 * 86400, 50
local jid, spec, targets, job = ARGV[1], ARGV[2], ARGV[3], cjson.decode(ARGV[4])
local fields = job.fields

if redis.call('EXISTS', key.withdrawn(jid)) == 1 then return { 'withdrawn' } end

local earlier = fields.idempotency ~= '' and redis.call('GET', key.idempotency(fields.idempotency))
local fingerprint = earlier and (field(earlier, 'fingerprint') or redis.call('GET', key.fingerprint(fields.idempotency)))
if earlier and fingerprint ~= fields.fingerprint then return { 'mismatch', earlier } end
earlier = earlier or fields.delivery and redis.call('GET', key.delivery(fields.delivery))
if earlier then
  -- This caller may get a 201 for it, so the API that made it may no longer withdraw it.
  if field(earlier, 'phase') then redis.call('HSETNX', key.job(earlier), 'replayed', 'asked') end
  return { 'replayed', earlier, situation_of(earlier) == 'unconfirmed' }
end
if job.isRepeat then return { 'deleted' } end

if job.successor then return { 'resumed', job.successor } end
local successor = fields.resumes and (field(fields.resumes, 'resumed_by') or redis.call('GET', key.successor(fields.resumes)))
if successor and field(successor, 'phase') then return { 'resumed', successor } end

-- A step is made in the same stroke in which its run takes note of it, and so is never made twice.
local run = job.step and fields.run
if run and not (is_open(run) and field(run, 'turn') == job.step.turn) then return { 'overtaken' } end

local schedule = job.firing and key.schedule(job.firing.name)
if schedule then
  if not is_new_firing(schedule, job.firing.at) then return { 'fired' } end
  local last = redis.call('HGET', schedule, 'jid')
  if last and is_open(last) then return { 'overlap', last } end
end

if not run and redis.call('ZCARD', key.jobsBy('state', PHASE_STATE.running)) >= job.maxQueued then return { 'full' } end

local hosts = cjson.decode(targets)
if job.plan then
  -- Only a plan that exists keeps the marks of later changes from being pruned.
  if not field(job.plan, 'phase') then
    if not is_archiving() or was_deleted(job.plan) or not job.hasDatabase then return { 'missing', job.plan } end
    -- With no source, it has left this Redis a moment ago.
    local id = redis.call('HGET', key.archive, 'id')
    local is_ahead = cjson.decode(fields.plan)[CHANGE_NUMBER] > tonumber(redis.call('GET', key.changeNumber) or 0)
    if (job.planSource or id) ~= id or is_ahead then return { 'forgotten' } end
  end
  local host, toucher = first_touched(cjson.decode(fields.plan), hosts)
  if host then return { 'stale', toucher, host } end
end
if job.needsFreeHosts and not is_to_come(fields.run_at) then
  local host, holder = first_held(fields.fleet, hosts)
  if host then return { 'conflict', holder, host } end
end

local seq = redis.call('INCR', key.sequence)
if job.hasDatabase then begin_archiving() end
local is_archived = is_archiving()
-- The database outlives this Redis. By the clock, one that takes its place goes on behind these jobs.
if is_archived and seq < now then
  seq = now
  redis.call('SET', key.sequence, string.format('%d', seq))
end
local record = { 'spec', spec, 'targets', targets, 'seq', seq, 'startat', now, 'last', 0 }
for name, value in pairs(fields) do record[#record + 1], record[#record + 2] = name, value end
set_fields(jid, unpack(record))
local function note_sequel(of, name)
  if not field(of, 'phase') then return is_archived and queue_sequel(of, name, jid) end
  set_fields(of, name, name == 'resumed_by' and jid or ((field(of, name) or '') .. ' ' .. jid):sub(-MOST_SEQUELS * (#jid + 1)))
end
if fields.resumes then note_sequel(fields.resumes, 'resumed_by') end
-- For a second request, which has asked the database before that could know of this one.
if fields.resumes and is_archived then redis.call('SET', key.successor(fields.resumes), jid, 'EX', 3600) end
if job.retryOf then note_sequel(job.retryOf, 'retries') end
if job.plan then note_sequel(job.plan, 'applied_by') end
if fields.delivery then redis.call('SET', key.delivery(fields.delivery), jid, 'EX', DELIVERY_SECONDS) end
if fields.idempotency ~= '' then redis.call('SET', key.idempotency(fields.idempotency), jid) end
if run then
  set_fields(run, 'progress', job.step.progress, 'live', job.step.live)
  next_turn(run)
end
if schedule then
  redis.call('HSET', schedule, 'firing', job.firing.at, 'outcome', 'started', 'message', '', 'jid', jid)
end
redis.call('ZADD', key.jobs, seq, jid)
redis.call('ZADD', key.jobsBy('operate', fields.operate), seq, jid)

if not job.isConfirmed then redis.call('ZADD', key.unconfirmed, now + LEASE_MS, jid) end
if fields.approval_ms then
  set_phase(jid, 'queued')
  set_fields(jid, 'blocked', 1)
else
  enqueue(jid, hosts, job.isConfirmed and 0 or 1)
end
return { 'created', offers, index_hosts(jid, hosts, 0) }
