"""The command lines of ntCard, KmerGenie and GenomeScope, for pipelines that call those tools."""
