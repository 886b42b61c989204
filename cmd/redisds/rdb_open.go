package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/redisds/redisds/aof"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
)

// An inputFile is an argument that has been opened.
type inputFile struct {
	io.Reader
	name string
	file *os.File    // nil for standard input
	info fs.FileInfo // nil if unknown
}

// openInput opens a file, the manifest in a directory, or for "-" standard input.
func openInput(path string, stdin io.Reader) (*inputFile, error) {
	if path == "-" {
		stream, _ := stdin.(*os.File)
		return &inputFile{Reader: stdin, name: "standard input", info: statOf(path, stream)}, nil
	}
	if info := statOf(path, nil); info != nil && info.IsDir() {
		var err error
		path, err = aof.FindManifest(path)
		if err != nil {
			return nil, errors.New(source.Message(err))
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &inputFile{file, path, file, statOf(path, nil)}, nil
}

func (in *inputFile) close() {
	if in.file != nil {
		in.file.Close()
	}
}

func (in *inputFile) isRegular() bool { return in.info != nil && in.info.Mode().IsRegular() }

// files returns the file and, if it is a manifest, the files of its log.
func (in *inputFile) files() []fs.FileInfo {
	if !in.isRegular() {
		return nil
	}
	all := []fs.FileInfo{in.info}
	if in.file == nil {
		return all
	}
	for _, name := range source.LogFiles(io.NewSectionReader(in.file, 0, in.info.Size())) {
		if info := statOf(in.sibling(name), nil); info != nil {
			all = append(all, info)
		}
	}
	return all
}

func (in *inputFile) sibling(name string) string { return filepath.Join(filepath.Dir(in.name), name) }

// totalSize returns the number of bytes that there are to read, or -1 if unknown.
func totalSize(inputs []*inputFile) (size int64) {
	for _, in := range inputs {
		if !in.isRegular() || in.info.Size() == 0 {
			return -1
		}
		for _, info := range in.files() {
			size += info.Size()
		}
	}
	return size
}

// source returns src with the input filled in. What is read counts as progress.
func (in *inputFile) source(src source.Source, p *progress) source.Source {
	src.Name, src.File, src.Note = in.name, io.TeeReader(in, p), p.note
	if in.file == nil || !in.isRegular() {
		return src
	}
	src.PartOfLog = aof.IsPart(in.name)
	src.Again = func() io.Reader { return io.NewSectionReader(in.file, 0, in.info.Size()) }
	src.Sibling = func(name string) (io.ReadCloser, error) {
		file, err := os.Open(in.sibling(name))
		if err != nil {
			return nil, err
		}
		return struct {
			io.Reader
			io.Closer
		}{io.TeeReader(file, p), file}, nil
	}
	return src
}
