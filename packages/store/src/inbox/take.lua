-- Lets one process at a time work on a hook's deliveries, so that they keep their order. Holds them for
-- the given time, and answers {id, parcel, age in ms, is abandoned} for the first few. Empty if another has them.
local hook, owner, hold_ms, most = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4])
local queue, holder, taken = key.inbox(hook), key.inboxHolder(hook), {}
despite_full_memory()
if (redis.call('GET', holder) or owner) ~= owner then return taken end
for _, id in ipairs(redis.call('LRANGE', queue, 0, most - 1)) do
  local parcel, at, unconfirmed = unpack(redis.call('HMGET', key.arrival(hook, id), 'parcel', 'at', 'unconfirmed'))
  if unconfirmed and now - at < LEASE_MS then break end
  if unconfirmed then redis.call('HSET', key.arrival(hook, id), 'unconfirmed', 'abandoned') end
  if parcel then table.insert(taken, { id, parcel, now - at, unconfirmed and 1 or 0 }) else redis.call('LREM', queue, 1, id) end
end
if #taken > 0 then redis.call('SET', holder, owner, 'PX', hold_ms) else redis.call('DEL', holder) end
if redis.call('EXISTS', queue) == 0 then redis.call('SREM', key.inboxes, hook) end
return taken
