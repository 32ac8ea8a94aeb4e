package memo

import (
	"sync"
	"sync/atomic"
	"testing"
)

func TestComputesOnceAndStaysBounded(t *testing.T) {
	cache := Cache[int, int]{Size: 4}
	var computed atomic.Int32
	get := func(key int) {
		if got, _ := cache.Get(key, func() (int, error) { computed.Add(1); return -key, nil }); got != -key {
			t.Errorf("key %d: got %d", key, got)
		}
	}
	var all sync.WaitGroup
	for i := range 40 {
		all.Go(func() { get(i % 4) })
	}
	all.Wait()
	for key := range 10 {
		get(key)
	}
	if computed.Load() != 10 || len(cache.results) != 4 {
		t.Errorf("computed %d and holds %d, want 10 and 4", computed.Load(), len(cache.results))
	}
}
