-- Counts a try of a password, unless there have been too many of late. Then it returns the milliseconds to wait.
local guesses, id, most, window_ms = key.guesses(ARGV[1]), ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4])
redis.call('ZREMRANGEBYSCORE', guesses, '-inf', now - window_ms)
if not redis.call('ZSCORE', guesses, id) and redis.call('ZCARD', guesses) >= most then
  return redis.call('ZRANGE', guesses, 0, 0, 'WITHSCORES')[2] + window_ms - now
end
redis.call('ZADD', guesses, now, id)
redis.call('PEXPIRE', guesses, window_ms)
return 0
