"""Running the core's searches: checking a request, executors, long periods and studies."""
