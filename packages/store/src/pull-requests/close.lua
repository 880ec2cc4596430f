local record, at = key.pullRequest(ARGV[1]), ARGV[2]
redis.call('HSET', record, 'closed', at)
redis.call('PEXPIRE', record, PULL_REQUEST_KEEP_MS)
