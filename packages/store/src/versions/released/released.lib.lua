-- What the scripts do for the sake of processes of the request formats 1 to 3, and of what those stored.

-- Fields of a job's record, under the names that they were released with.
local CHANGE_NUMBER = 'moment'
local END_REPORT = 'remarks'
local CHECKS_DRIFT_OF = 'watches'
local CORRECTS_DRIFT_OF = 'settles'

-- The field 'pool' has the job's lane: see requests.ts.
local function queue_of(jid) return field(jid, 'pool') end
local function pool_of(jid) return queue_of(jid):match('^[^+@]*') end

local function kind_of(jid)
  local kind, turn, slices = unpack(redis.call('HMGET', key.job(jid), 'kind', 'turn', 'slices'))
  return kind or turn and 'runbook' or slices and 'sliced' or 'plain'
end

-- An API of format 1 or 2 says nothing, and knows only the default fleet.
local function fleet_altered_by(jid)
  local fleet, operate = unpack(redis.call('HMGET', key.job(jid), 'alters', 'operate'))
  if fleet then return fleet ~= '' and fleet end
  return operate ~= 'ping' and operate ~= 'facter' and 'default'
end

-- An API of format 3 has this weaker way of confirming a job.
local function is_offered_by_its_api(jid) return field(jid, 'unconfirmed') end

-- A process of format 3 would conduct any run in the first set. It wakes none in the second, so those are looked at often.
local ALL_DUE_RUNS = { key.runbookRuns, key.newerRunbookRuns }
local function due_runs_of(run) return field(run, 'requires') and key.newerRunbookRuns or key.runbookRuns end
local LOOK_MS = 30000

-- When a run that would rest until `at` is looked at. While no step is under way, only a new turn can matter before then.
local function first_look_at(run, at)
  local requires, turn, live = unpack(redis.call('HMGET', key.job(run), 'requires', 'turn', 'live'))
  if not requires then return at end
  if live == '' then set_fields(run, 'rest_turn', turn, 'rest_until', at) end
  return math.min(at, now + LOOK_MS)
end

-- False if the run must be read now.
local function next_look_at(run)
  local turn, rest_turn, rest_until = unpack(redis.call('HMGET', key.job(run), 'turn', 'rest_turn', 'rest_until'))
  local at = turn == rest_turn and tonumber(rest_until) or 0
  return at > now and math.min(at, now + LOOK_MS)
end

-- Formats 1 and 2 see only the job's own lease. That outlasts a slice's, so that one death does not end them all.
local function keep_sliced_job(jid) redis.call('ZADD', key.leases, now + 2 * LEASE_MS, jid) end

-- When they approve a job, they make it ready without its fleet's locks, and whatever its time.
local function mend_before_claim(jid)
  if is_to_come(field(jid, 'run_at')) and redis.call('ZREM', key.ready, jid) == 1 then
    leave_locks(jid)
    enqueue(jid, {}, 0)
  end
  if field(jid, 'fleet') and redis.call('ZSCORE', key.ready, jid) and redis.call('SISMEMBER', key.fleetLockers, jid) == 0 then
    redis.call('ZREM', key.ready, jid)
    enqueue(jid, targets_of(jid), 0)
  end
end

local function mend_before_sweep(batch)
  -- They end and erase a job with no thought of these locks, which is why those are noted apart from it.
  for _, jid in ipairs(redis.call('SRANDMEMBER', key.fleetLockers, batch)) do
    if not is_open(jid) then leave_fleet_locks(jid) end
  end
  for _, jid in ipairs(redis.call('HKEYS', key.lateLockers)) do
    if not is_open(jid) then leave_late_locks(jid) end
  end
  -- They answer 201 for a repeated request without confirming its job.
  for _, jid in ipairs(redis.call('ZRANGE', key.unconfirmed, 0, batch - 1)) do
    if field(jid, 'replayed') == '1' then confirm(jid) end
  end
end

-- A process of format 1 sets only 'at' when it sweeps, which is how it gives itself away.
local function note_who_sweeps()
  local swept, own_at = unpack(redis.call('HMGET', key.sweep, 'at', 'own_at'))
  if swept ~= own_at then redis.call('HSET', key.sweep, 'old_seen', swept) end
  redis.call('HSET', key.sweep, 'own_at', now)
end

local function all_read_packed_events()
  local swept, own_at, old_seen = unpack(redis.call('HMGET', key.sweep, 'at', 'own_at', 'old_seen'))
  return swept == own_at and now - (old_seen or 0) >= 30000
end
