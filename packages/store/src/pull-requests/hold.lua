local id, owner, hold_ms = unpack(ARGV)
return redis.call('GET', key.reporter(id)) == owner and redis.call('PEXPIRE', key.reporter(id), hold_ms) or 0
