-- For a job that has not begun. The approvals among a runbook's steps are moves of its run.
local jid, approver, waits, reason = ARGV[1], ARGV[2], ARGV[3] == 'queue', ARGV[4]
local refusal = why_undecidable(jid)
if refusal then return refusal end

local hosts = targets_of(jid)
local touched, toucher = first_touched_for(jid)
if touched then return { 'stale', toucher, touched } end
if takes_locks(jid) and not waits and not field(jid, 'run_at') then
  local host, holder = first_held(field(jid, 'fleet'), hosts)
  if host then return { 'conflict', holder, host } end
end
redis.call('ZREM', key.approvals, jid)
set_fields(jid, 'approver', approver, 'reason', reason)
enqueue(jid, hosts, 0)
return { 'approved', offers }
