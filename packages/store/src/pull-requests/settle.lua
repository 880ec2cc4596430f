-- Stores what the forge has been told, and lets the pull request go. With no `again_ms`, all is told.
local hook, id, owner, turn, told, again_ms = unpack(ARGV)
local record = key.pullRequest(id)
if redis.call('GET', key.reporter(id)) ~= owner then return end
despite_full_memory()
redis.call('DEL', key.reporter(id))
redis.call('HSET', record, 'told', told)
for i = 7, #ARGV do redis.call('HDEL', record, 'plan:' .. ARGV[i]) end

if (redis.call('HGET', record, 'turn') or '') ~= turn then redis.call('ZADD', key.reports(hook), now, id)
elseif again_ms ~= '' then redis.call('ZADD', key.reports(hook), now + again_ms, id)
else
  redis.call('ZREM', key.reports(hook), id)
  redis.call('PEXPIRE', record, PULL_REQUEST_KEEP_MS)
end
