despite_full_memory()
redis.call('SREM', key('schedules'), ARGV[1])
redis.call('DEL', key('schedule', ARGV[1]))
