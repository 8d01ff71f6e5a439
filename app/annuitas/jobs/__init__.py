"""Background jobs. DBOS queues their tasks, by id alone; all their data is in our own tables."""
