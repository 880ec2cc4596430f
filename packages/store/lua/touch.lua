-- For an operation that altered hosts with no job. It is marked as a job's end would be.
if redis.call('EXISTS', key('moment')) == 0 then return end
despite_full_memory()
local mark = redis.call('INCR', key('moment')) .. ' '
for _, host in ipairs(cjson.decode(ARGV[2])) do redis.call('HSET', key('touched', ARGV[1]), host, mark) end
