package broker

import (
	"io"
	"net"
	"os"
	"path/filepath"
)

// The door is a Unix socket in the state folder. Through it, status, cancel and the
// like reach a running broker that has the folder locked and no port open.

// openDoor may fail, where the path is too long for a socket or the file system has
// none. The broker works without.
func (b *Broker) openDoor() {
	path := filepath.Join(b.folder.path, doorFile)
	_ = os.Remove(path) // a killed process leaves its socket behind
	door, err := net.Listen("unix", path)
	if err != nil {
		b.log.Debugf("no socket in the state folder: %v", err)
		return
	}
	if err := os.Chmod(path, 0o600); err != nil {
		_ = door.Close()
		return
	}
	b.door = door
	go func() {
		for {
			visitor, err := door.Accept()
			if err != nil {
				return
			}
			go b.admit(visitor)
		}
	}()
}

func (b *Broker) admit(visitor net.Conn) {
	defer visitor.Close()
	inside, err := b.Dial()
	if err != nil {
		return
	}
	defer inside.Close()
	go func() {
		_, _ = io.Copy(inside, visitor)
		_ = inside.Close()
	}()
	_, _ = io.Copy(visitor, inside)
}

// DialFolder connects to the broker that has a state folder locked.
func DialFolder(dir string) (net.Conn, error) { return net.Dial("unix", filepath.Join(dir, doorFile)) }
