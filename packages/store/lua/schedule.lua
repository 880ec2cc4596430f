-- Answers 1 if it is new.
redis.call('HSET', key('schedule', ARGV[1]), 'definition', ARGV[2])
return redis.call('SADD', key('schedules'), ARGV[1])
