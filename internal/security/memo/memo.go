// Package memo keeps the results of costly computations.
package memo

import "sync"

// Cache holds at most Size results. It is safe for concurrent use.
type Cache[K comparable, V any] struct {
	Size int

	mu      sync.Mutex
	results map[K]func() (V, error)
}

// Get returns the result for the key, and computes it if it is not held. A full cache drops one at random.
func (c *Cache[K, V]) Get(key K, compute func() (V, error)) (V, error) {
	c.mu.Lock()
	result, ok := c.results[key]
	if !ok {
		if c.results == nil {
			c.results = map[K]func() (V, error){}
		}
		for old := range c.results {
			if len(c.results) < c.Size {
				break
			}
			delete(c.results, old)
		}
		result = sync.OnceValues(compute)
		c.results[key] = result
	}
	c.mu.Unlock()
	return result()
}
