-- Notes a firing that made no job. False if that firing, or a later one, has been dealt with.
local schedule, firing = key('schedule', ARGV[1]), tonumber(ARGV[2])
if not is_new_firing(schedule, firing) then return false end
redis.call('HSET', schedule, 'firing', firing, 'outcome', ARGV[3], 'message', ARGV[4])
return 1
