// Package perf holds the benchmarks of docs/performance.md, and no other code.
package perf
