-- Looks at a page of jobs. Answers {the last one's place or false, the lowest change number that any plan rests on}.
local page = redis.call('ZRANGEBYSCORE', key.jobs, '(' .. ARGV[1], '+inf', 'WITHSCORES', 'LIMIT', 0, 1000)
local lowest = tonumber(ARGV[2])
for i = 1, #page, 2 do
  local own, plan = unpack(redis.call('HMGET', key.job(page[i]), CHANGE_NUMBER, 'plan'))
  local applied = plan and is_open(page[i]) and (decoded(plan) or {})[CHANGE_NUMBER]
  lowest = math.min(lowest, tonumber(own or applied or lowest))
end
return { page[#page] or false, lowest }
