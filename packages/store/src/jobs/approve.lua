local jid, approver, waits, step = ARGV[1], ARGV[2], ARGV[3] == 'queue', ARGV[4]
local situation = situation_of(jid)
if situation == 'missing' then return { 'missing' } end
if situation ~= 'unapproved' and situation ~= 'at_gate' then return { 'other', field(jid, 'phase') } end
if step ~= (field(jid, 'gate') or '') then return { 'other', 'at another step' } end

if situation == 'at_gate' then
  if field(jid, 'cancel') then return { 'other', 'being cancelled' } end
  if tonumber(field(jid, 'gate_until')) <= now then return { 'other', 'past its time' } end
  set_fields(jid, 'gate_approver', approver)
  set_phase(jid, 'running')
  next_turn(jid)
  wake(jid)
  return { 'approved', offers }
end

if tonumber(redis.call('ZSCORE', key.approvals, jid)) <= now then return { 'other', 'past its time' } end
local hosts = targets_of(jid)
local touched, toucher = first_touched_for(jid)
if touched then return { 'stale', toucher, touched } end
if takes_locks(jid) and not waits and not field(jid, 'run_at') then
  local host, holder = first_held(field(jid, 'fleet'), hosts)
  if host then return { 'conflict', holder, host } end
end
redis.call('ZREM', key.approvals, jid)
set_fields(jid, 'approver', approver)
enqueue(jid, hosts, 0)
return { 'approved', offers }
