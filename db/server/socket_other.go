//go:build !unix

package server

import "net"

func systemSocket(nc net.Conn) socket { return opaque{nc} }
