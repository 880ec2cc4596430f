local jid, approver, waits = ARGV[1], ARGV[2], ARGV[3] == 'queue'
local phase = field(jid, 'phase')
if not phase then return { 'missing' } end
if phase ~= 'awaiting_approval' then return { 'other', phase } end
if tonumber(redis.call('ZSCORE', key('approvals'), jid)) <= now then return { 'other', 'past its time' } end

local hosts = targets_of(jid)
if takes_locks(jid) and not waits then
  local host, holder = first_held(field(jid, 'fleet'), hosts)
  if host then return { 'conflict', holder, host } end
end
redis.call('ZREM', key('approvals'), jid)
redis.call('HSET', key('job', jid), 'approver', approver)
enqueue(jid, hosts)
return { 'approved', offers }
