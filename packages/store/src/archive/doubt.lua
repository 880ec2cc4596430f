-- For a database that has gone back to a backup: all that Redis still has goes there again.
despite_full_memory()
redis.call('ZUNIONSTORE', key.unarchived, 2, key.unarchived, key.archived, 'AGGREGATE', 'MAX')
redis.call('UNLINK', key.archived)
redis.call('HDEL', key.archive, 'confirmed_audit', 'confirmed_number')
