-- As claims/claim.lua.
local SHARING_MS = 3000
local ticket, owner, features, worker = ARGV[1], ARGV[2], cjson.decode(ARGV[3]), ARGV[4]
local jid, slice = parts_of(ticket)
if field(jid, 'phase') ~= 'running' then return false end
if not has_features_for(jid, features) then return has_able_worker(jid) and 'later' end
local age = now - field(jid, 'ranat')

local function has_its_share()
  local count, held = tonumber(field(jid, 'slices')), 0
  for other = 0, count - 1 do
    if field(jid, of_slice(other, 'worker')) == worker then held = held + 1 end
  end
  return held >= count / math.max(#workers_for(jid, queue_of(jid)), 1)
end

if redis.call('ZSCORE', key.readySlices, ticket) then
  if age < SHARING_MS and has_its_share() then return 'later' end
  set_fields(jid, of_slice(slice, 'owner'), owner, of_slice(slice, 'worker'), worker)
  redis.call('HINCRBY', key.job(jid), 'slices_unclaimed', -1)
  redis.call('ZREM', key.readySlices, ticket)
elseif not holds(ticket, owner) then
  return false
end
despite_full_memory()
extend_lease(ticket)
return { age, redis.call('HGETALL', key.job(jid)) }
