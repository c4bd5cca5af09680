// SuiteSparse:GraphBLAS has no algorithms of its own. These are the usual formulations on its operations.
extern "C" {
#include <GraphBLAS.h>
}

#include <limits>
#include <numeric>
#include <source_location>

#include <approxgen/error.hpp>

#include "benchmarks/peer.hpp"

namespace approxgen::bench {
namespace {

void check(GrB_Info info, std::source_location place = std::source_location::current()) {
  if (info < 0)
    throw Error(fmt::format("{}:{}: GraphBLAS error {}", place.file_name(), place.line(), int{info}));
}

template <class Handle, GrB_Info (*release)(Handle*)>
struct Owned {
  Owned() = default;
  Owned(const Owned&) = delete;
  ~Owned() { release(&handle); }
  operator Handle() const { return handle; }

  Handle handle = nullptr;
};

struct Vector : Owned<GrB_Vector, GrB_Vector_free> {
  Vector(GrB_Type type, GrB_Index size) { check(GrB_Vector_new(&handle, type, size)); }

  std::int64_t entries() const {
    GrB_Index count = 0;
    check(GrB_Vector_nvals(&count, handle));
    return static_cast<std::int64_t>(count);
  }
};

struct Matrix : Owned<GrB_Matrix, GrB_Matrix_free> {
  Matrix() = default;
  Matrix(GrB_Type type, GrB_Index size) { check(GrB_Matrix_new(&handle, type, size, size)); }
};

class GraphBlas final : public Peer {
 public:
  explicit GraphBlas(const Problem& problem)
      : problem_(problem), size_(problem.graph.vertex_count()), pattern_(GrB_BOOL, size_) {
    std::vector<GrB_Index> offsets{0}, targets;
    std::vector<double> weights;
    for (GrB_Index vertex = 0; vertex < size_; ++vertex) offsets.push_back(offsets.back() + degree(vertex));
    problem.for_each_arc([&](GrB_Index, GrB_Index to, Weight weight) {
      targets.push_back(to);
      weights.push_back(weight);
    });
    check(GrB_Matrix_import_FP64(&weights_.handle, GrB_FP64, size_, size_, offsets.data(), targets.data(),
                                 weights.data(), offsets.size(), targets.size(), weights.size(),
                                 GrB_CSR_FORMAT));
    check(GrB_Matrix_wait(weights_, GrB_MATERIALIZE));
    check(GrB_Matrix_apply(pattern_, nullptr, nullptr, GxB_ONE_BOOL, weights_, nullptr));
  }

  std::vector<Timing> time(const std::string& algorithm) override {
    return {time_once("GraphBLAS", [&]() -> std::optional<std::int64_t> {
      if (algorithm == "triangles") return triangles();
      if (algorithm == "wcc") return components();
      if (algorithm == "bfs") return search();
      if (algorithm == "sssp") return shortest_paths();
      pagerank();
      return std::nullopt;
    })};
  }

 private:
  std::uint64_t degree(GrB_Index vertex) const {
    return problem_.graph.out().degree(problem_.graph.vertex({static_cast<std::uint32_t>(vertex)}));
  }

  void fill(const Vector& vector, float number) const {
    check(GrB_Vector_assign_FP32(vector, nullptr, nullptr, number, GrB_ALL, size_, nullptr));
  }

  void pagerank() const {
    const Vector ranks(GrB_FP32, size_), shares(GrB_FP32, size_), factors(GrB_FP32, size_);
    fill(factors, 0);
    for (GrB_Index vertex = 0; vertex < size_; ++vertex) {
      const auto links = static_cast<float>(std::max<std::uint64_t>(1, degree(vertex)));
      check(GrB_Vector_setElement_FP32(factors, pagerank_damping / links, vertex));
    }
    fill(ranks, 1 / static_cast<float>(size_));
    for (int iteration = 0; iteration < pagerank_iterations; ++iteration) {
      check(GrB_Vector_eWiseMult_BinaryOp(shares, nullptr, nullptr, GrB_TIMES_FP32, ranks, factors, nullptr));
      fill(ranks, (1 - pagerank_damping) / static_cast<float>(size_));
      check(GrB_mxv(ranks, nullptr, GrB_PLUS_FP32, GxB_PLUS_SECOND_FP32, pattern_, shares, nullptr));
    }
    check(GrB_Vector_wait(ranks, GrB_MATERIALIZE));
  }

  // The sum of L<L> * L, with each edge kept in the row of its end of lower degree.
  std::int64_t triangles() const {
    std::vector<GrB_Index> order(size_);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](GrB_Index vertex) { return degree(vertex); });
    const Matrix lower(GrB_BOOL, size_), wedges(GrB_INT64, size_);
    check(GrB_Matrix_extract(lower, nullptr, nullptr, pattern_, order.data(), size_, order.data(), size_,
                             nullptr));
    check(GrB_Matrix_select_INT64(lower, nullptr, nullptr, GrB_TRIL, lower, -1, nullptr));
    check(GrB_mxm(wedges, lower, nullptr, GxB_PLUS_PAIR_INT64, lower, lower, GrB_DESC_S));
    std::int64_t count = 0;
    check(GrB_Matrix_reduce_INT64(&count, nullptr, GrB_PLUS_MONOID_INT64, wedges, nullptr));
    return count;
  }

  // FastSV: hook each tree onto the lowest grandparent among its neighbours, then shorten the paths.
  std::int64_t components() const {
    std::vector<std::uint32_t> parents(size_), lowest(size_), before;
    std::iota(parents.begin(), parents.end(), 0);
    std::vector<std::uint32_t> grandparents = parents;
    const Vector theirs(GrB_UINT32, size_), least(GrB_UINT32, size_);
    fill(theirs, 0);
    while (grandparents != before) {
      for (GrB_Index v = 0; v < size_; ++v) check(GrB_Vector_setElement_UINT32(theirs, grandparents[v], v));
      check(GrB_Vector_assign(least, nullptr, nullptr, theirs, GrB_ALL, size_, nullptr));
      check(
          GrB_mxv(least, nullptr, GrB_MIN_UINT32, GrB_MIN_SECOND_SEMIRING_UINT32, pattern_, theirs, nullptr));
      GrB_Index count = size_;
      check(GrB_Vector_extractTuples_UINT32(nullptr, lowest.data(), &count, least));
      before = grandparents;
      for (GrB_Index v = 0; v < size_; ++v) {
        parents[parents[v]] = std::min(parents[parents[v]], lowest[v]);
        parents[v] = std::min(parents[v], lowest[v]);
      }
      for (GrB_Index v = 0; v < size_; ++v) grandparents[v] = parents[parents[v]];
    }
    std::int64_t roots = 0;
    for (GrB_Index v = 0; v < size_; ++v) roots += parents[v] == v ? 1 : 0;
    return roots;
  }

  // Pushes from a small frontier and pulls toward a large one.
  std::int64_t search() const {
    const Vector levels(GrB_INT32, size_), frontier(GrB_BOOL, size_);
    check(GrB_Vector_setElement_BOOL(frontier, true, problem_.source.rank));
    for (int level = 0; frontier.entries() > 0; ++level) {
      check(GrB_Vector_assign_INT32(levels, frontier, nullptr, level, GrB_ALL, size_, GrB_DESC_S));
      const bool pull = static_cast<GrB_Index>(frontier.entries()) > size_ / 200;
      check(GxB_Vector_Option_set(frontier, GxB_SPARSITY_CONTROL, pull ? GxB_BITMAP : GxB_SPARSE));
      check(pull ? GrB_mxv(frontier, levels, nullptr, GxB_ANY_PAIR_BOOL, pattern_, frontier, GrB_DESC_RSC)
                 : GrB_vxm(frontier, levels, nullptr, GxB_ANY_PAIR_BOOL, frontier, pattern_, GrB_DESC_RSC));
    }
    return levels.entries();
  }

  // Bellman-Ford from the vertices whose distance fell.
  std::int64_t shortest_paths() const {
    constexpr double unreached = std::numeric_limits<double>::infinity();
    const Vector distances(GrB_FP64, size_), offers(GrB_FP64, size_), shorter(GrB_BOOL, size_);
    fill(distances, unreached);
    check(GrB_Vector_setElement_FP64(offers, 0, problem_.source.rank));
    while (offers.entries() > 0) {
      check(GrB_Vector_assign(distances, nullptr, GrB_MIN_FP64, offers, GrB_ALL, size_, nullptr));
      check(GrB_vxm(offers, nullptr, nullptr, GrB_MIN_PLUS_SEMIRING_FP64, offers, weights_, nullptr));
      check(
          GrB_Vector_eWiseMult_BinaryOp(shorter, nullptr, nullptr, GrB_LT_FP64, offers, distances, nullptr));
      check(GrB_Vector_assign(offers, shorter, nullptr, offers, GrB_ALL, size_, GrB_DESC_R));
    }
    check(
        GrB_Vector_select_FP64(distances, nullptr, nullptr, GrB_VALUELT_FP64, distances, unreached, nullptr));
    return distances.entries();
  }

  const Problem& problem_;
  GrB_Index size_;
  Matrix pattern_;
  Matrix weights_;
};

}  // namespace

std::unique_ptr<Peer> make_graphblas(const Problem& problem) {
  static const GrB_Info started = GrB_init(GrB_NONBLOCKING);
  check(started);
  check(GxB_Global_Option_set(GxB_GLOBAL_NTHREADS, problem.threads));
  return std::make_unique<GraphBlas>(problem);
}

}  // namespace approxgen::bench
