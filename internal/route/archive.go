package route

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// unpack returns the route in a KMZ, ZIP or gzip file, and its name in a ZIP. Other data comes back as it is.
func unpack(data []byte) (content []byte, member string, err error) {
	var in io.ReadCloser
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		in, member, err = openMember(data)
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		in, err = gzip.NewReader(bytes.NewReader(data))
	default:
		return data, "", nil
	}
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(in, MaxSize+1))
		err = errors.Join(err, in.Close())
	}
	switch {
	case err != nil:
		return nil, "", fmt.Errorf("cannot unpack this KMZ, ZIP or gzip file: %w", err)
	case len(content) > MaxSize:
		return nil, "", fmt.Errorf("unpacked, the file is over the limit of %d bytes", MaxSize)
	}
	return content, member, nil
}

var routeExtensions = []string{".kml", ".gpx", ".nmea", ".nma"}

// openMember takes doc.kml, as Google Earth names the main file, or else the only route.
func openMember(data []byte) (io.ReadCloser, string, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, "", err
	}
	routes := slices.DeleteFunc(archive.File, func(f *zip.File) bool {
		fromMacOS := strings.HasPrefix(path.Base(f.Name), "._")
		return fromMacOS || !slices.Contains(routeExtensions, strings.ToLower(path.Ext(f.Name)))
	})
	if i := slices.IndexFunc(routes, func(f *zip.File) bool { return strings.EqualFold(f.Name, "doc.kml") }); i >= 0 {
		routes = routes[i : i+1]
	}
	const encrypted = 1 // a bit of the flags
	switch {
	case len(routes) == 0:
		return nil, "", errors.New("it holds no KML, GPX or NMEA file")
	case len(routes) > 1:
		return nil, "", fmt.Errorf("it holds %.60q and %.60q; unpack it, and name one", routes[0].Name, routes[1].Name)
	case routes[0].Flags&encrypted != 0:
		return nil, "", errors.New("it has a password; unpack it first")
	}
	in, err := routes[0].Open()
	return in, routes[0].Name, err
}
