-- Notes a firing that made no job. False if that firing, or a later one, has been dealt with.
-- One that failed comes with the job that it stands for, which is counted and told of, but not kept.
local schedule, firing, outcome, message = key.schedule(ARGV[1]), tonumber(ARGV[2]), ARGV[3], ARGV[4]
if not is_new_firing(schedule, firing) then return false end
redis.call('HSET', schedule, 'firing', firing, 'outcome', outcome, 'message', message)
if ARGV[5] then tell_of_unmade(ARGV[5]) end
return 1
