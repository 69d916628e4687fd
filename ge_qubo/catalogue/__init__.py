"""Generated instances, the public benchmarks with their best-known values, and downloads."""
