// Serial implementations of the bundled algorithms, from their definitions. They share nothing with the
// engine or its graph, and are meant for graphs of a few hundred vertices.
#pragma once

#include <limits>
#include <string>
#include <vector>

namespace approxgen::reference {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

using Row = std::vector<double>;
/// The numbers of each vertex's output, by the vertex's id in the input.
using Table = std::vector<Row>;

/// A simple graph as a matrix of weights, infinite where there is no arc.
struct Matrix {
  std::string name;
  bool directed = true;
  Table weights;

  int size() const { return static_cast<int>(weights.size()); }
  bool arc(int from, int to) const { return weights[from][to] != infinity; }
  bool adjacent(int a, int b) const { return arc(a, b) || arc(b, a); }
  Row in_degrees() const;
  Matrix undirected() const;
};

Row distances(const Matrix& graph, int source, bool weighted);
/// By source, then target.
Table all_hops(const Matrix& graph);

Table column(const Row& numbers);
Table pagerank(const Matrix& graph, int iterations, double damping);
/// The lowest id in each vertex's component.
Table components(const Matrix& graph);
long triangles(const Matrix& graph);
Table clustering(const Matrix& graph);
Table label_propagation(const Matrix& graph, int iterations);
Table katz(const Matrix& graph, double beta, int longest_walk);
Table adsorption(const Matrix& graph, const Table& injected, double continuation, int iterations);
/// Sum-product on probabilities, with a message for each direction of each edge.
Table beliefs(const Matrix& graph, const Table& priors, double agreement, int iterations);
/// The true marginals, by trying every assignment.
Table marginals(const Matrix& graph, const Table& priors, double agreement);
Table top_ranked(const Matrix& graph, const Row& ranks, int k);
/// Each vertex's centre and the hops to it.
Table kmeans(const Matrix& graph, std::vector<int> centres, int iterations);

struct SemiClusterOptions {
  int max_members;
  int kept;
  int sent;
  double boundary_factor;
  double tolerance;
  int iterations;
};
/// For each cluster kept, its score and then its members.
Table semiclusters(const Matrix& graph, const SemiClusterOptions& options);

/// What each kind of sketch estimates when these vertices are put into it one by one.
double flajolet_martin(const std::vector<int>& members);
double hyperloglog(const std::vector<int>& members);

}  // namespace approxgen::reference
