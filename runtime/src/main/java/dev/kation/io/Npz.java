package dev.kation.io;

import dev.kation.structure.Structure;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** NumPy's archives of stacked arrays, such as MD17 and its revision. */
final class Npz {
  private static final String SUFFIX = ".npy";

  private Npz() {}

  static Frames open(Storage storage, ReadOptions options) {
    Map<String, ArraySource> arrays = new LinkedHashMap<>();
    try (ZipFile zip = new ZipFile(storage.asFile().toFile())) {
      long unpacked = 0;
      for (ZipEntry entry : Collections.list(zip.entries())) {
        String name = entry.getName();
        if (name.endsWith(SUFFIX)) {
          Limits.checkUnpacked(unpacked + entry.getSize(), storage.size());
          Storage member = unpack(zip, entry, storage);
          unpacked += member.size();
          add(name.substring(0, name.length() - SUFFIX.length()), member, arrays);
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw Malformed.damaged("archive", e);
    }
    if (arrays.isEmpty()) {
      throw new Malformed("the archive holds no NumPy arrays; give a structure file");
    }
    return RecordFrames.of(storage.path(), options, List.of(Stacks.of(arrays)));
  }

  /** Notes that were saved as Python objects do not keep the frames from loading. */
  private static void add(String name, Storage member, Map<String, ArraySource> arrays) {
    try {
      arrays.put(name, Npy.open(member));
    } catch (Malformed e) {
      if (Records.isEssential(name)) {
        throw e.at(member.path() + ", array " + name);
      }
    }
  }

  private static Storage unpack(ZipFile zip, ZipEntry entry, Storage archive) throws IOException {
    CRC32 checksum = new CRC32();
    try (InputStream in = new CheckedInputStream(zip.getInputStream(entry), checksum)) {
      Storage member = Storage.spool(archive.path(), in, archive.size());
      if (checksum.getValue() != entry.getCrc()) {
        throw new IOException("the checksum of " + entry.getName() + " is wrong");
      }
      return member;
    }
  }

  /** Writes frames under the names of revised MD17. */
  static final class Writer implements FrameWriter {
    private static final Map<String, String> NAMES =
        Map.of("species", "nuclear_charges", "coordinates", "coords", "energy", "energies");

    private final Map<String, StackWriter> stacks = new LinkedHashMap<>();
    private final Path path;
    private final OutputStream out;
    private NdArray species;
    private boolean speciesVary;

    Writer(Path path, OutputStream out) {
      this.path = path;
      this.out = out;
    }

    @Override
    public void add(Structure structure, int index) {
      Map<String, NdArray> arrays = Records.write(structure);
      if (index == 0) {
        arrays.forEach((name, array) -> stacks.put(name, new StackWriter(path, array)));
        species = arrays.get("species");
      }
      if (!arrays.keySet().equals(stacks.keySet())
          || !arrays.keySet().stream()
              .allMatch(name -> stacks.get(name).accepts(arrays.get(name)))) {
        throw new Malformed(
            "the frames of an .npz file must all have the same atom count and keys; write .h5 or .extxyz");
      }
      NdArray own = arrays.get("species");
      speciesVary |=
          !Arrays.equals(own.numbers(), species.numbers()) || !own.texts().equals(species.texts());
      arrays.forEach((name, array) -> stacks.get(name).add(array));
    }

    @Override
    public void finish() throws IOException {
      try (ZipOutputStream zip = new ZipOutputStream(out)) {
        for (Map.Entry<String, StackWriter> stack : stacks.entrySet()) {
          String name = NAMES.getOrDefault(stack.getKey(), stack.getKey());
          zip.putNextEntry(
              new ZipEntry((stacks.containsKey(name) ? stack.getKey() : name) + SUFFIX));
          if (stack.getKey().equals("species") && !speciesVary) {
            zip.write(Npy.encode(species));
          } else {
            stack.getValue().writeTo(zip);
          }
        }
      }
    }
  }
}
