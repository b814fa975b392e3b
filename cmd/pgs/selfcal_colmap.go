package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// colmapFlags say where to write COLMAP's text model, and what its images are called.
type colmapFlags struct{ folder, images *string }

var imagePattern = regexp.MustCompile(`^[^%\s]*%(0[1-9])?d[^%\s]*$`)

func declareColmap(c *call) colmapFlags {
	return colmapFlags{
		folder: checkedFlag(c, "colmap", "", "write COLMAP's text model to `FOLDER`; pixels are then held exactly square", func(s string) (string, error) {
			if s == "" || s == "-" || strings.HasPrefix(s, "--") {
				return "", errors.New("want a folder")
			}
			return s, nil
		}),
		images: checkedFlag(c, "images", "%04d.jpg", "the `PATTERN` of the images' names in that model, with %d for the view", func(s string) (string, error) {
			if !imagePattern.MatchString(s) {
				return "", errors.New("want a name without spaces that holds one %d, such as frame%04d.png")
			}
			return s, nil
		}),
	}
}

var colmapFiles = [...]string{"cameras.txt", "images.txt", "points3D.txt"}

// check tries the folder and its files, so that no long run is wasted, and leaves no trace.
func (f colmapFlags) check(c *call) error {
	if *f.folder == "" {
		return nil
	}
	var missing []string // the deepest first
	for path := filepath.Clean(*f.folder); path != filepath.Dir(path); path = filepath.Dir(path) {
		if _, err := os.Lstat(path); !errors.Is(err, os.ErrNotExist) {
			break
		}
		missing = append(missing, path)
	}
	defer func() {
		for _, path := range missing {
			os.Remove(path)
		}
	}()
	for _, name := range colmapFiles {
		path := filepath.Join(*f.folder, name)
		c.outputs = append(c.outputs, &path)
	}
	if err := f.makeFolder(); err != nil {
		return err
	}
	return c.checkOutputs()
}

func (f colmapFlags) makeFolder() error {
	if err := os.MkdirAll(*f.folder, 0o777); err != nil {
		return fmt.Errorf("cannot write %s: %w", *f.folder, withoutPath(err))
	}
	return nil
}

func (f colmapFlags) write(c *call, s *selfcalScene) error {
	if *f.folder == "" {
		return nil
	}
	if err := f.makeFolder(); err != nil {
		return err
	}
	if _, err := os.Stat(filepath.Join(*f.folder, "cameras.bin")); err == nil {
		c.warnf("%s holds a binary model too, which COLMAP reads in place of this one", *f.folder)
	}
	m := newColmapModel(s, *f.images)
	for k, write := range [...]func(io.Writer) error{m.writeCameras, m.writeImages, m.writePoints} {
		if err := c.writeFile(filepath.Join(*f.folder, colmapFiles[k]), write); err != nil {
			return err
		}
	}
	return nil
}
