package db_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
)

// A cache needs a memory limit, an eviction policy, Set and Get. This example sets its
// own clock only so that it does not have to sleep.
func Example_cache() {
	now := time.Now()
	cache, err := db.New(db.Options{
		MaxMemory: 64 << 20,
		Policy:    db.AllKeysLRU,
		Now:       func() time.Time { return now },
		Interval:  -1, // no background goroutine, which would read now while it changes
	})
	if err != nil {
		log.Fatal(err)
	}
	defer cache.Close()

	if err := cache.Set("session:7", "ada", time.Minute); err != nil {
		log.Fatal(err)
	}
	fmt.Println(cache.Get("session:7"))

	now = now.Add(time.Hour)
	_, err = cache.Get("session:7")
	fmt.Println(errors.Is(err, db.ErrNotFound))
	// Output:
	// ada <nil>
	// true
}

// A missing key reads as an empty collection. When a collection loses its last element,
// its key is deleted.
func ExampleDB_Update() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	err = d.Update(func(tx *db.Tx) error {
		online, err := tx.Set("online")
		if err != nil {
			return err
		}
		online.Add("ada")
		fmt.Println(tx.Exists("online"))
		online.Remove("ada")
		fmt.Println(tx.Exists("online"))
		return nil
	})
	fmt.Println(err)
	// Output:
	// true
	// false
	// <nil>
}

// A keyspace that is full, and has no policy to evict keys, refuses every Update.
// ForceUpdate can still make room.
func ExampleDB_ForceUpdate() {
	d, err := db.New(db.Options{MaxMemory: 1 << 20})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	for i := 0; err == nil; i++ {
		err = d.Set(fmt.Sprint("page:", i), strings.Repeat("x", 100_000), 0)
	}
	fmt.Println("full:", errors.Is(err, db.ErrOutOfMemory))

	deleteOldest := func(tx *db.Tx) error {
		fmt.Println("deleted:", tx.Delete("page:0"))
		return nil
	}
	fmt.Println("refused:", errors.Is(d.Update(deleteOldest), db.ErrOutOfMemory))
	fmt.Println(d.ForceUpdate(deleteOldest))
	// Output:
	// full: true
	// refused: true
	// deleted: true
	// <nil>
}

// A counter starts at 0 if its key is missing. With a deadline, it becomes a rate limit.
func ExampleTx_String() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	for range 3 {
		err := d.Update(func(tx *db.Tx) error {
			counter, err := tx.String("requests:ada")
			if err != nil {
				return err
			}
			n, err := counter.IncrBy(1)
			if err != nil {
				return err
			}
			if n == 1 {
				tx.Expire("requests:ada", tx.Now().Add(time.Hour))
			}
			fmt.Println("allowed:", n <= 2)
			return nil
		})
		if err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// allowed: true
	// allowed: true
	// allowed: false
}

// A work queue is a list. A consumer calls Wait with a function that tries to pop a job.
func ExampleDB_Wait() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	go func() {
		err := d.Update(func(tx *db.Tx) error {
			jobs, err := tx.List("jobs")
			if err == nil {
				jobs.PushBack("resize cat.png")
			}
			return err
		})
		if err != nil {
			log.Fatal(err)
		}
	}()

	var job string
	on := db.Await{Keys: []string{"jobs"}, Type: object.TypeList}
	err = d.Wait(context.Background(), on, func(tx *db.Tx) (done bool, err error) {
		jobs, err := tx.List("jobs")
		if err == nil {
			job, done = jobs.PopFront()
		}
		return done, err
	})
	fmt.Println(job, err)
	// Output: resize cat.png <nil>
}

// With a Watch, slow work can run without a lock. The work is repeated if its input
// changed in the meantime.
func ExampleWatch() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()
	if err := d.Set("title", "draft", 0); err != nil {
		log.Fatal(err)
	}

	for written := false; !written; {
		var watch db.Watch
		var title string
		err := d.View(func(tx *db.Tx) (err error) {
			tx.Watch(&watch, "title")
			title, err = tx.Get("title")
			return err
		})
		if err != nil {
			log.Fatal(err)
		}

		result := strings.ToUpper(title)
		if title == "draft" { // another writer changes the key
			if err := d.Set("title", "final", 0); err != nil {
				log.Fatal(err)
			}
		}

		err = d.Update(func(tx *db.Tx) error {
			written = !tx.Unwatch(&watch)
			if written {
				tx.PutKeepTTL("title", object.NewString(tx.Config(), result))
			}
			return nil
		})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(result, written)
	}
	// Output:
	// DRAFT false
	// FINAL true
}

// Load replaces all the keys. If the file is damaged, it changes nothing.
func ExampleDB_Load() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	var file bytes.Buffer
	if err := d.Set("state", "saved", 0); err != nil {
		log.Fatal(err)
	}
	if err := d.Save(&file); err != nil {
		log.Fatal(err)
	}
	if err := d.Set("state", "edited", 0); err != nil {
		log.Fatal(err)
	}

	for _, data := range [][]byte{file.Bytes()[:file.Len()-1], file.Bytes()} {
		err := d.Load(bytes.NewReader(data), db.LoadOptions{})
		fmt.Println("loaded:", err == nil)
		fmt.Println(d.Get("state"))
	}
	// Output:
	// loaded: false
	// edited <nil>
	// loaded: true
	// saved <nil>
}

// A read-through cache in an HTTP service. Only the first request loads the user, and
// requests that arrive during the load wait for its result. Without a Policy, a full
// cache would store nothing new.
func ExampleDB_GetOrLoad() {
	cache, err := db.New(db.Options{MaxMemory: 64 << 20, Policy: db.AllKeysLRU})
	if err != nil {
		log.Fatal(err)
	}
	defer cache.Close()

	mux := http.NewServeMux()
	mux.HandleFunc("GET /users/{id}", func(w http.ResponseWriter, r *http.Request) {
		id := r.PathValue("id")
		name, err := cache.GetOrLoad(r.Context(), "user:"+id, time.Minute, func(context.Context) (string, error) {
			fmt.Println("asking the database for user", id)
			return "Ada", nil
		})
		if err != nil && !errors.Is(err, db.ErrOutOfMemory) { // then name is loaded, but not stored
			http.Error(w, "cannot load the user", http.StatusInternalServerError)
			return
		}
		fmt.Fprint(w, name)
	})

	for range 2 {
		response := httptest.NewRecorder()
		mux.ServeHTTP(response, httptest.NewRequest("GET", "/users/7", nil))
		fmt.Println(response.Code, response.Body)
	}
	stats := cache.Stats()
	fmt.Println(stats.Hits, "hit,", stats.Misses, "miss")
	// Output:
	// asking the database for user 7
	// 200 Ada
	// 200 Ada
	// 1 hit, 1 miss
}

// A price is fresh for a minute. For an hour after that, a caller gets the old price at
// once, while one load fetches the new one.
func ExampleDB_GetOrRefresh() {
	var elapsed atomic.Int64
	cache, err := db.New(db.Options{Now: func() time.Time { return time.Unix(elapsed.Load(), 0) }})
	if err != nil {
		log.Fatal(err)
	}
	defer cache.Close()

	source := make(chan string, 1)
	fetch := func(context.Context) (string, time.Duration, error) { return <-source, time.Minute, nil }

	source <- "9.99"
	fmt.Println(cache.GetOrRefresh(context.Background(), "price", time.Hour, fetch))

	elapsed.Add(120)
	fmt.Println(cache.GetOrRefresh(context.Background(), "price", time.Hour, fetch))
	fmt.Println(cache.Stats().Loads, "loads")
	source <- "10.49" // only now can the second load end
	// Output:
	// 9.99 <nil>
	// 9.99 <nil>
	// 2 loads
}

// A rate limit of two requests a minute. The first request starts the minute.
func ExampleDB_IncrBy() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	for range 3 {
		count, err := d.IncrBy("requests:ada", 1, time.Minute)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println("allowed:", count <= 2)
	}
	// Output:
	// allowed: true
	// allowed: true
	// allowed: false
}

// A scheduler sleeps until its first job is due, or until a job is added.
func ExampleTx_RetryAt() {
	d, err := db.New(db.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	err = d.Update(func(tx *db.Tx) error {
		jobs, err := tx.ZSet("jobs")
		if err == nil {
			_, err = jobs.Add("send mail", float64(tx.Now().UnixMilli()+5))
		}
		return err
	})
	if err != nil {
		log.Fatal(err)
	}

	var job string
	err = d.Wait(context.Background(), db.Await{Keys: []string{"jobs"}}, func(tx *db.Tx) (done bool, err error) {
		jobs, err := tx.ZSet("jobs")
		if err != nil {
			return false, err
		}
		for _, score := range jobs.Range(object.ByRank(0, 0)) {
			due := time.UnixMilli(int64(score))
			done = !due.After(tx.Now())
			tx.RetryAt(due)
		}
		if done {
			job = jobs.PopMin(1)[0].Name
		}
		return done, nil
	})
	fmt.Println(job, err)
	// Output: send mail <nil>
}
