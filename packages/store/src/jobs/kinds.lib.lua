-- Where a job stands, by its kind. kinds.ts says what each answer means.
local function situation_of(jid)
  local phase, began, stale, open_slices = unpack(redis.call('HMGET', key.job(jid), 'phase', 'ranat', 'stale', 'slices_open'))
  if not phase then return 'missing' end
  if state_of(phase) ~= PHASE_STATE.running then return 'ended' end
  if phase == 'queued' then return redis.call('ZSCORE', key.unconfirmed, jid) and 'unconfirmed' or 'queued' end
  if not began then return 'unapproved' end

  local kind = kind_of(jid)
  if kind == 'runbook' and not stale then return phase == 'running' and 'conducted' or 'at_gate' end
  if kind == 'sliced' and open_slices then return open_slices == '0' and 'gathering' or 'divided' end
  return 'leased'
end
