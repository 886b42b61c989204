package server

import (
	"errors"
	"fmt"

	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/db/internal/scripting"
)

// The last save must have every write that a client was told of. Yet if it fails, the
// clients must be able to go on. So they are paused for it, and not disconnected: a
// connection holds Server.working for reading from its first command until it has sent
// its replies, and a shutdown holds that lock for writing.

// Shutdown saves to the File, if there is one, and then closes the server as
// [Server.Close] does. Clients wait during the save. If it fails, Shutdown returns the
// error and the server stays open, so that nothing is lost. Writes are then refused
// until a save succeeds.
func (s *Server) Shutdown() error {
	if err := s.shutdown(clients.Shutdown{}); err != nil {
		s.shared.Snapshots.Failed.Store(true)
		s.retrySoon()
		return err
	}
	s.running.Wait()
	return nil
}

// Close saves to the File, if there is one, and closes the listeners and the
// connections. It waits until all the server's goroutines have ended, which includes a
// command or a save that is running. Blocked commands end without taking an element.
// A script has a second to finish, and is then ended. The DB stays open.
//
// The error is that of the save, and goes to the ErrorLog too. The server is closed
// even then. If it was closed already, Close saves nothing.
func (s *Server) Close() error {
	err := s.shutdown(clients.Shutdown{Force: true})
	if err != nil {
		s.options.ErrorLog.Print(err)
	}
	s.running.Wait()
	return err
}

// shutdown saves, and then tells the listeners and the connections to end. It does not
// wait for them.
func (s *Server) shutdown(how clients.Shutdown) (err error) {
	if scripts := scripting.Of(s.options.Scripts); scripts != nil {
		resume := scripts.Stop()
		defer resume()
	}
	s.working.Lock()
	defer s.working.Unlock()
	if s.ctx.Err() != nil {
		return nil
	}
	s.shared.Snapshots.Wait()
	if how.Save || !how.NoSave && s.options.File != "" {
		err = s.shared.Snapshots.Save()
	}
	if err != nil {
		err = fmt.Errorf("server: the last save failed: %w", err)
	}
	if err == nil || how.Force {
		s.shared.Notify(events.Of(s.db), clients.Notifications{})
		s.stop(ErrClosed)
	}
	return err
}

// stop ends the server's context. The cause becomes the error of Serve and Dial. No save
// may be running.
func (s *Server) stop(cause error) {
	s.fileLock.Release() // first, so that a client which sees the end can start another server
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cancel(cause)
}

// Shutdown implements [clients.Conn].
func (c *conn) Shutdown(how clients.Shutdown) error {
	if !c.server.options.AllowShutdown {
		return errors.New("only the program that runs this server can shut it down")
	}
	_, _ = c.flush(true)
	c.stopWork()
	if err := c.server.shutdown(how); err != nil {
		c.server.options.ErrorLog.Print(err)
	}
	return c.ctx.Err()
}

// startWork is called before a command. It waits for a shutdown to end, and returns an
// error if that has closed the server.
func (c *conn) startWork() error {
	if c.working {
		return nil
	}
	if !c.server.working.TryRLock() {
		_, _ = c.flush(true) // a blocked command may have just taken an element
		c.server.working.RLock()
	}
	c.working = true
	return c.ctx.Err()
}

// stopWork is called before the connection waits for anything, once its replies are
// on their way.
func (c *conn) stopWork() {
	if c.working {
		c.working = false
		c.server.working.RUnlock()
	}
}
