"""Writes the synthetic pictures of forms/ with Pillow, tifffile 2020 and NumPy.

Every file of forms/shown shows one 21×13 scene. The name of a file in forms/refused
is a word that the error must have.
"""
import pathlib

import numpy as np
import tifffile
from PIL import Image, ImageOps

shown, refused, stacks = (pathlib.Path(__file__).parent / "forms" / name for name in ("shown", "refused", "stacks"))
for folder in (shown, refused, stacks):
    folder.mkdir(parents=True, exist_ok=True)

bright = np.zeros((13, 21), bool)
bright[2:6, 3:18] = bright[6:11, 3:8] = True
grey = np.where(bright, 230, 20).astype(np.uint8)
colour = np.where(bright[..., None], [250, 220, 190], [10, 20, 50]).astype(np.uint8)


def tiff(name, data, folder=shown, **options):
    tifffile.imwrite(folder / f"{name}.tif", data, **options)


# A name starts with what the bright and the dark pixels are: see the test.
for kind, data in (("grey", grey), ("colour", colour)):
    picture = Image.fromarray(data)
    for compression in ("tiff_lzw", "packbits", "jpeg"):
        picture.save(shown / f"{kind}-{compression}.tif", compression=compression, **({"quality": 100} if compression == "jpeg" else {}))
    picture.save(shown / f"{kind}.gif")
    picture.save(shown / f"{kind}.pnm", "PPM")
    picture.save(shown / f"{kind}-lossless.webp", lossless=True)
    picture.save(shown / f"{kind}-lossy.webp", quality=100)
    tiff(f"{kind}-tiles-big-endian", data.astype(np.uint16) * 257, tile=(16, 16), byteorder=">", compress=6, bigtiff=True)
    tiff(f"{kind}-tiles-predictor", data.astype(np.uint16) * 257, tile=(16, 16), compress=6, predictor=True)
    np.save(shown / f"{kind}-fortran.npy", np.asfortranarray(data))
    tiff(f"{kind}-float16", (data / 255).astype(np.float16), photometric="rgb" if kind == "colour" else None)
tiff("colour-planar-strips", np.moveaxis(colour, 2, 0), photometric="rgb", planarconfig="separate", rowsperstrip=5)
tiff("grey-white-is-zero", 255 - grey, photometric="miniswhite")
tiff("grey-float64", grey / 255, byteorder=">")
Image.fromarray((grey / 255).astype(np.float32)).save(shown / "grey-float-predictor.tif", compression="tiff_adobe_deflate", tiffinfo={317: 3})
Image.fromarray(grey).save(shown / "grey-fill-order-lzw.tif", compression="tiff_lzw", tiffinfo={266: 2})
Image.fromarray(grey).convert("LA").save(shown / "grey-alpha.tif")
Image.fromarray(grey.astype(np.uint16) * 257).save(shown / "grey-16.pnm", "PPM")
Image.fromarray(colour).convert("CMYK").save(shown / "colour-cmyk.tif")
Image.fromarray(colour).convert("YCbCr").save(shown / "colour-ycbcr-jpeg.tif", compression="jpeg", quality=100)
Image.fromarray(colour).quantize(2).save(shown / "colour-palette.tif")
np.save(shown / "colour-int64.npy", colour.astype(np.int64))
(shown / "grey-plain.pnm").write_text("P2 # a comment\n21 13\n510\n" + " ".join(str(2 * int(v)) for v in grey.flat))
with tifffile.TiffWriter(shown / "grey-thumbnail.tif") as writer:
    writer.save(grey[::4, ::4], subfiletype=1, metadata=None)
    writer.save(grey, metadata=None)

for dtype in ("int8", "int16", "int32", "float32"):
    tiff(f"signed-{dtype}", np.where(bright, 100, -70).astype(dtype), compress=6, predictor=dtype != "float32")
np.save(shown / "signed-big-endian.npy", np.where(bright, 100, -70).astype(">i2"))

bits = Image.fromarray(bright)
for compression in ("raw", "group3", "group4"):
    bits.save(shown / f"bits-{compression}.tif", compression=compression)
    bits.save(shown / f"bits-{compression}-white-is-zero.tif", compression=compression, tiffinfo={262: 0})
bits.save(shown / "bits-group4-fill-order.tif", compression="group4", tiffinfo={266: 2})
bits.save(shown / "bits.pnm", "PPM")
(shown / "bits-plain.pnm").write_text("P1\n21 13\n" + "\n".join("".join("10"[int(v)] for v in row) for row in bright))
np.save(shown / "bits.npy", bright)

for orientation in range(2, 9):
    undo = Image.fromarray(grey)
    undo.getexif()[274] = {6: 8, 8: 6}.get(orientation, orientation)
    stored, exif = Image.fromarray(np.array(ImageOps.exif_transpose(undo))), Image.Exif()
    exif[274] = orientation
    stored.save(shown / f"grey-turned-{orientation}.jpg", exif=exif, quality=100)
    if orientation == 6:
        stored.convert("RGB").save(shown / "grey-turned-colour.jpg", exif=exif, quality=100)
        stored.save(shown / "grey-turned.png", exif=exif)
        stored.save(shown / "grey-turned.webp", exif=exif, lossless=True)
        tiff("grey-turned", (np.array(stored) / 255).astype(np.float32), extratags=[(274, "H", 1, 6)])

picture, other = Image.fromarray(colour), Image.fromarray(255 - colour)
picture.save(refused / "JPEG 2000.jp2")
picture.save(refused / "icon.ico", sizes=[(8, 8)])
picture.convert("LAB").save(refused / "CIELAB.tif")
picture.save(refused / "2 frames.gif", save_all=True, append_images=[other])
picture.save(refused / "2 frames.png", save_all=True, append_images=[other])
picture.save(refused / "animated WebP.webp", save_all=True, append_images=[other])
bits.save(refused / "CCITT run-length.tif", compression="tiff_ccitt")
tiff("LZMA", grey, refused, compress="lzma")
tiff("complex", grey[:2].astype(np.complex64), refused)
tiff("5 channels", np.dstack([grey] * 5), refused, photometric="minisblack", planarconfig="contig")
np.save(refused / "shape (5,).npy", np.arange(5))

voxels = np.arange(5 * 2 * 3, dtype=np.uint8).reshape(5, 2, 3)
tiff("imagej", voxels.reshape(5, 1, 2, 3, 1), stacks, imagej=True, resolution=(2, 4), metadata={"spacing": 3, "unit": "um"})
tiff("ome", voxels, stacks, photometric="minisblack", metadata=None,
     description='<OME><Image><Pixels SizeX="3" SizeY="2" SizeZ="5" SizeC="1" SizeT="1" PhysicalSizeX="0.5" '
                 'PhysicalSizeY="250" PhysicalSizeYUnit="nm" PhysicalSizeZ="3"/></Image></OME>')
tiff("hyperstack", np.stack([voxels, voxels], 1)[..., None], stacks, imagej=True)
np.save(stacks / "fortran.npy", np.asfortranarray(voxels))

# Every file of forms/spaced is those voxels at a spacing of 1:1:4.
spaced, meant, gaps = (stacks.parent / name for name in ("spaced", "meant", "gaps"))
for folder in (spaced, meant, gaps):
    folder.mkdir(exist_ok=True)
for name, resolution, text in (
    ("escaped", (2, 2, None), "unit=\\u00B5m\nzunit=nm\nspacing=2000"),
    ("y-unit", (2, 0.002, None), "unit=microns\nyunit=nm\nspacing=2"),
    ("inches", (50800, 50800, "INCH"), "unit=um\nspacing=2"),
    ("inches-by-default", (2, 2, "INCH"), "unit=um\nspacing=2"),
    ("centimetres", (20, 20, "CENTIMETER"), "unit=cm\nzunit=mm\nspacing=-2"),
    ("pixels", (1, 1, "INCH"), "unit=pixel\nspacing=4"),
):
    tiff(name, voxels, spaced, photometric="minisblack", metadata=None, resolution=resolution, description="ImageJ=1.54\nimages=5\nslices=5\n" + text)
for name, unit, size in (("ome-entity", "&#197;", 5000), ("ome-picometres", "pm", 500000)):
    tiff(name, voxels, spaced, photometric="minisblack", metadata=None,
         description=f'<OME><Image><Pixels SizeX="3" SizeY="2" SizeZ="5" PhysicalSizeX="{size}" PhysicalSizeXUnit="{unit}" '
                     'PhysicalSizeY="0.5" PhysicalSizeZ="-0.002" PhysicalSizeZUnit="mm"/></Image></OME>')
tiff("one-page", (voxels.astype(np.uint16) * 257).reshape(5, 1, 2, 3, 1), spaced, imagej=True, truncate=True, byteorder=">", metadata={"spacing": 4})
tiff("5 channels", voxels, stacks, photometric="minisblack", metadata={"axes": "CYX"})
tiff("5 times", voxels, stacks, photometric="minisblack", metadata={"axes": "TYX"}, truncate=True)
tiff("cannot be compared", voxels, stacks, photometric="minisblack", metadata=None, description="ImageJ=1.54\nslices=5\nunit=um\nzunit=furlong")
(refused / "2 or more images.pgm").write_text("P2 1 1 9 4\nP2 1 1 9 5\n")

# Every file of forms/meant is a mask of the scene's bright part.
tiff("booleans", bright, meant, metadata=None)
tiff("ones", bright.astype(np.uint16), meant, photometric="miniswhite")
tiff("reals", bright.astype(np.float32), meant, photometric="miniswhite")
Image.fromarray(bright).save(meant / "fax.tif", compression="group4", tiffinfo={262: 0})
tiff("ground-is-no-data", bright.astype(np.uint8), meant, extratags=[(42113, "s", 0, "0")])
tiff("ground-is-nan", np.where(bright, 1, np.nan).astype(np.float32), meant)

# Every file of forms/gaps shows the scene, but has no value in its first two columns.
gap = np.broadcast_to(np.arange(21) < 2, bright.shape)
for name, data, value, tag in (
    ("int16", grey.astype(np.int16), -32768, "-32768"),
    ("uint16", grey.astype(np.uint16), 65535, "65535"),
    ("least-float", grey.astype(np.float32), np.finfo(np.float32).min, "-3.40282e+38"),
    ("float", grey.astype(np.float32), -999.9, "-999.9"),
    ("infinite", grey.astype(np.float32), np.inf, "nan"),
    ("colour", colour, 255, "255"),
):
    data = data.copy()
    data[gap] = value
    tiff(name, data, gaps, extratags=[(42113, "s", 0, tag)])
    if name == "uint16":
        tiff("turned", data[::-1, ::-1], gaps, extratags=[(42113, "s", 0, tag), (274, "H", 1, 3)])
np.save(gaps / "colour.npy", np.where(gap[..., None], np.nan, colour / 255).astype(np.float16))
