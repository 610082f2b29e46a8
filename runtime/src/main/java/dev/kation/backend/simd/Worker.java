package dev.kation.backend.simd;

import dev.kation.backend.Batch;
import dev.kation.backend.Rows;
import dev.kation.backend.simd.kernels.Kernels;
import dev.kation.graph.Domain;
import java.util.Arrays;
import java.util.List;

/** One thread's buffers, and its place in the work. A block is one tile of atoms with its edges. */
final class Worker {
  final Kernels kernels;
  final Object[] pages;
  final Targets[] routes;
  final Object[] outerSums;

  /** The current tile's first row within the block, and its number of rows. */
  int row;

  int rows;

  private final Program program;
  private final int tile;
  private final int[] tileSize;
  private final BlockRows[] domains;

  /** For each domain, the edges that its rows are made from; −1 if they come from the batch. */
  private final int[] sources;

  private final boolean[] selected;

  private Share share;
  private Blocks blocks;
  private int block;
  private int domainId;

  Worker(Program program, Kernels kernels) {
    this.program = program;
    this.kernels = kernels;
    kernels.reserve(program.scratchSize);
    tile = kernels.tile();
    pages = new Object[program.pages.count()];
    tileSize = new int[pages.length];
    Arrays.setAll(tileSize, page -> program.pages.slots(page) * tile);
    List<Domain> all = program.pages.domains;
    domains =
        all.stream()
            .map(domain -> new BlockRows(domain, tile, program.groupings.get(domain)))
            .toArray(BlockRows[]::new);
    double longest = all.stream().mapToDouble(Domain::cutoff).max().orElseThrow();
    sources = all.stream().mapToInt(domain -> source(domain, longest, all)).toArray();
    selected = new boolean[domains.length];
    routes = program.routes.stream().map(unused -> new Targets(tile)).toArray(Targets[]::new);
    outerSums = program.outerProducts.stream().map(m -> kernels.array(m.entries.length)).toArray();
  }

  void run(int phase, Blocks work, Share part) {
    blocks = work;
    share = part;
    share.begin(phase);
    List<Stage> stages = program.phases.get(phase);
    for (block = share.from; block < share.to; block++) {
      Arrays.fill(selected, false);
      for (Targets route : routes) {
        route.isCurrent = false;
      }
      select(Pages.ATOMS);
      for (int n = 0; n < stages.size(); n++) {
        run(stages.get(n));
      }
    }
    for (int id = 0; id < outerSums.length; id++) {
      Matrix matrix = program.outerProducts.get(id);
      if (matrix.table.isSummedIn(phase)) {
        kernels.drain(outerSums[id], matrix.entries, target(matrix.table));
      }
    }
  }

  double[] target(Table table) {
    return share.target(table);
  }

  double[] edgeVectors() {
    return domains[domainId].rows.edgeVectors();
  }

  /** Which of the block's rows each place in the tiles holds. */
  int[] order() {
    return domains[domainId].order;
  }

  /** Where the current tile starts in a page of the current domain. */
  int tileStart(int page) {
    return kernels.origin() + row / tile * tileSize[page];
  }

  /** The block's rows of a page's domain. This also makes the page ready. */
  Rows rowsOf(int page) {
    select(Pages.domainOf(page));
    return domains[Pages.domainOf(page)].rows;
  }

  /** Where the first slot of one of those rows lies in the page. */
  int address(int page, int blockRow) {
    int place = domains[Pages.domainOf(page)].places[blockRow];
    // A tile's size is a power of two.
    int tileNumber = place >> Integer.numberOfTrailingZeros(tile);
    return kernels.origin() + tileNumber * tileSize[page] + (place & (tile - 1));
  }

  Batch batch() {
    return blocks.batch;
  }

  int firstAtom() {
    return block * tile;
  }

  /** Zeroes the same part of each of a page's tiles. */
  void clear(int page, int start, int length) {
    int count = rowsOf(page).count();
    for (int first = 0; first < count; first += tile) {
      kernels.clear(pages[page], kernels.origin() + first / tile * tileSize[page] + start, length);
    }
  }

  void findRoute(int id) {
    if (routes[id].isCurrent) {
      return;
    }
    routes[id].isCurrent = true;
    Program.Route route = program.routes.get(id);
    Rows own = domains[route.domainId()].rows;
    int[] places = domains[route.domainId()].buffer();
    int offset = 0;
    if (route.index() == null) {
      int first = blocks.firstRow(program.pages.domains.get(route.domainId()), block);
      for (int r = 0; r < own.count(); r++) {
        places[r] = first + r;
      }
    } else if (route.page() < 0) {
      own.slots(route.index(), places);
    } else {
      own.targets(route.index().target(), places);
      select(Pages.domainOf(route.page()));
      if (Pages.domainOf(route.page()) == Pages.ATOMS) {
        // A block's atoms fill one tile, in order.
        offset = kernels.origin() - firstAtom();
      } else {
        for (int r = 0; r < own.count(); r++) {
          places[r] = address(route.page(), places[r]);
        }
      }
      own.addBins(route.index(), 1, route.binStride(), places);
    }
    routes[id].deal(places, offset, domains[route.domainId()].order, own.count());
    if (route.page() >= 0) {
      routes[id].compareTiles();
    }
  }

  private void run(Stage stage) {
    domainId = stage.domainId();
    select(domainId);
    for (Stage.Instruction instruction : stage.before()) {
      instruction.run(this);
    }
    int count = domains[domainId].count();
    for (row = 0; row < count; row += tile) {
      rows = Math.min(tile, count - row);
      for (Stage.Instruction instruction : stage.body()) {
        instruction.run(this);
      }
    }
  }

  /** Finds the block's rows of a domain, and makes its pages large enough for them. */
  private void select(int id) {
    if (selected[id]) {
      return;
    }
    selected[id] = true;
    BlockRows source = sources[id] < 0 ? null : domains[sources[id]];
    if (source != null) {
      select(sources[id]);
    }
    domains[id].select(blocks.batch, firstAtom(), blocks.endAtom(block), source);
    int tiles = (domains[id].count() + tile - 1) / tile;
    int reused = Pages.page(id, false);
    pages[reused] = kernels.atLeast(pages[reused], (long) tiles * tileSize[reused]);
    int lasting = Pages.page(id, true);
    if (tileSize[lasting] > 0) {
      Object[] own = blocks.lastingPages(block);
      own[id] = kernels.atLeast(own[id], (long) tiles * tileSize[lasting]);
      pages[lasting] = own[id];
    }
  }

  private static int source(Domain domain, double longest, List<Domain> all) {
    if (domain.source() != null) {
      return all.indexOf(domain.source());
    }
    boolean filtered = domain.kind() == Domain.Kind.EDGE && domain.cutoff() < longest;
    return filtered ? all.indexOf(Domain.edges(longest)) : -1;
  }
}
