-- A write like any other. Answers whether messages can be published.
redis.call('SET', key.probe, now, 'PX', 60000)
-- An ACL may leave out a whole type.
for _, command in ipairs({ 'HLEN', 'LLEN', 'SCARD', 'XLEN', 'ZCARD' }) do redis.call(command, key.nothing) end
return announce(key.probe, '') and 1 or 0
