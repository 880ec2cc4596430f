local jid, approver, waits, step = ARGV[1], ARGV[2], ARGV[3] == 'queue', ARGV[4]
local phase = field(jid, 'phase')
if not phase then return { 'missing' } end
if phase ~= 'awaiting_approval' then return { 'other', phase } end
if step ~= (field(jid, 'gate') or '') then return { 'other', 'at another step' } end

if is_conducted(jid) then
  if field(jid, 'cancel') then return { 'other', 'being cancelled' } end
  if tonumber(field(jid, 'gate_until')) <= now then return { 'other', 'past its time' } end
  redis.call('HSET', key('job', jid), 'gate_approver', approver)
  redis.call('HINCRBY', key('job', jid), 'turn', 1)
  set_phase(jid, 'running')
  wake(jid)
  return { 'approved', offers }
end

if tonumber(redis.call('ZSCORE', key('approvals'), jid)) <= now then return { 'other', 'past its time' } end

local hosts = targets_of(jid)
local touched, toucher = first_touched_for(jid)
if touched then return { 'stale', toucher, touched } end
if takes_locks(jid) and not waits then
  local host, holder = first_held(field(jid, 'fleet'), hosts)
  if host then return { 'conflict', holder, host } end
end
redis.call('ZREM', key('approvals'), jid)
redis.call('HSET', key('job', jid), 'approver', approver)
enqueue(jid, hosts)
return { 'approved', offers }
