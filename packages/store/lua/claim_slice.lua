-- As claim.lua. Answers {how long the job has run, its record}, or 'later' to leave the slice to another worker.
local SHARING_MS = 3000
local ticket, owner, worker = unpack(ARGV)
local jid, slice = parts_of(ticket)
if field(jid, 'phase') ~= 'running' then return false end
local age = now - field(jid, 'ranat')

local function has_its_share()
  local count, held = tonumber(field(jid, 'slices')), 0
  for other = 0, count - 1 do
    if field(jid, of_slice(other, 'worker')) == worker then held = held + 1 end
  end
  local workers = redis.call('ZCOUNT', key('pool', field(jid, 'pool')), now - WORKER_SILENCE_MS, '+inf')
  return held >= count / math.max(workers, 1)
end

if redis.call('ZSCORE', key('slices', 'ready'), ticket) then
  if age < SHARING_MS and has_its_share() then return 'later' end
  redis.call('HSET', key('job', jid), of_slice(slice, 'owner'), owner, of_slice(slice, 'worker'), worker)
  redis.call('HINCRBY', key('job', jid), 'slices_unclaimed', -1)
  redis.call('ZREM', key('slices', 'ready'), ticket)
elseif not holds(ticket, owner) then
  return false
end
despite_full_memory()
extend_lease(ticket)
return { age, redis.call('HGETALL', key('job', jid)) }
