package codec

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"math/bits"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// The library takes up to 4 GiB for whatever dictionary a block asks for, and takes a
// file that ends between two blocks for whole. So the blocks are measured first.

const xzMagic = "\xfd7zXZ\x00"

// unpackXZ changes data.
func unpackXZ(data []byte, limits Limits) ([]byte, error) {
	blocks := xzBlocks{rest: data}
	for len(blocks.rest) > 0 && blocks.err == nil {
		blocks.measureStream()
	}
	if blocks.err != nil {
		return nil, blocks.err
	}
	most := limits.MostUnpacked(len(data))
	if blocks.unpacked > most {
		return nil, TooManyBytes(most)
	}
	r, err := xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return ReadAtMost(r, blocks.unpacked, most)
}

// xzBlocks steps through a file without unpacking it, and keeps the first fault.
type xzBlocks struct {
	rest     []byte
	unpacked int64
	err      error
}

// take gives zeros past the end. No part is longer than 64 KiB.
func (b *xzBlocks) take(n int) (part []byte) {
	if n > len(b.rest) || b.err != nil {
		b.rest, b.err = nil, cmp.Or(b.err, io.ErrUnexpectedEOF)
		return make([]byte, n)
	}
	part, b.rest = b.rest[:n], b.rest[n:]
	return part
}

func (b *xzBlocks) number() (v uint64) {
	v, n := binary.Uvarint(b.rest)
	if n <= 0 {
		b.err = cmp.Or(b.err, io.ErrUnexpectedEOF)
	}
	b.take(max(n, 0))
	return v
}

func (b *xzBlocks) measureStream() {
	const headerSize, footerSize, crcSize = 12, 12, 4
	start, header := len(b.rest), b.take(headerSize)
	align := func() { b.take((len(b.rest) - start) & 3) }
	checkSize := 0
	if check := int(header[len(xzMagic)+1] & 0xf); check != 0 {
		checkSize = 4 << ((check - 1) / 3)
	}
	for len(b.rest) > 0 && b.rest[0] != 0 {
		header := b.take(4 * (int(b.rest[0]) + 1))
		size := b.measureChunks()
		b.unpacked += size
		b.err = cmp.Or(b.err, shrinkDictionary(header, size))
		align()
		b.take(checkSize)
	}
	b.take(1) // the index
	for records := b.number(); records > 0 && b.err == nil; records-- {
		b.number()
		b.number()
	}
	align()
	b.take(crcSize + footerSize)
	b.rest = bytes.TrimLeft(b.rest, "\x00")
}

// measureChunks returns the unpacked size of a block's LZMA2 data.
func (b *xzBlocks) measureChunks() (size int64) {
	const compressed, withProperties = 0x80, 0xc0
	length := func() int { return int(binary.BigEndian.Uint16(b.take(2))) + 1 }
	for control := b.take(1)[0]; control != 0; control = b.take(1)[0] {
		unpacked := length()
		packed := unpacked
		if control >= compressed {
			unpacked, packed = unpacked+int(control&0x1f)<<16, length()
		}
		if control >= withProperties {
			packed++
		}
		b.take(packed)
		size += int64(unpacked)
	}
	return size
}

// shrinkDictionary makes a block's header ask for little more than the block's size.
func shrinkDictionary(header []byte, size int64) error {
	fields, sum := header[:len(header)-4], header[len(header)-4:]
	if crc32.ChecksumIEEE(fields) != binary.LittleEndian.Uint32(sum) {
		return errors.New("a block's header has the wrong checksum")
	}
	b, flags := xzBlocks{rest: fields[2:]}, fields[1]
	for range bits.OnesCount8(flags & 0xc0) { // the optional sizes
		b.number()
	}
	const lzma2 = 0x21
	filter := b.take(3)
	if flags&3 != 0 || filter[0] != lzma2 {
		return errors.New("it uses a filter other than LZMA2; pack it again with xz's defaults")
	}
	// The code 2k stands for 4 KiB times 2^k.
	filter[2] = min(filter[2], byte(2*bits.Len64(uint64(size)>>12)))
	binary.LittleEndian.PutUint32(sum, crc32.ChecksumIEEE(fields))
	return nil
}
