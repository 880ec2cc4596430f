-- Answers those of the given sets that had it.
despite_full_memory()
local sets = {}
for i = 2, #ARGV do
  if redis.call('SREM', key(ARGV[i]), ARGV[1]) == 1 then table.insert(sets, ARGV[i]) end
end
redis.call('DEL', key('schedule', ARGV[1]), key('drift', ARGV[1]))
return sets
