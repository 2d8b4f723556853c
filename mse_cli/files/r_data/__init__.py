"""R's saved objects (.RData, .rda, .rds) and `dput` text, read without R. Nothing in a file is ever evaluated."""
