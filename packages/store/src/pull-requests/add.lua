-- Notes a plan as a pull request's latest. A delivery that is sent again may get the job that it did not get before.
local LONGEST_LIST = 4096
local hook, id, plan, json = unpack(ARGV)
local record = key.pullRequest(id)
local planned = (redis.call('HGET', record, 'planned') or '') .. ' ' .. plan
redis.call('HSET', record, 'plan:' .. plan, json, 'latest', plan, 'planned', planned:sub(-LONGEST_LIST))
redis.call('HINCRBY', record, 'turn', 1)
redis.call('PERSIST', record)
redis.call('ZADD', key.reports(hook), now, id)
