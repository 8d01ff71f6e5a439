"""What mortality tables and improvement scales share: a file is read as series of rates by age."""
