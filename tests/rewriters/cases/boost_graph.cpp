// The ways in which Boost Graph code walks a vertex's edges.
#include <boost/graph/adjacency_list.hpp>

#include "harness.hpp"

namespace {

using Network = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS>;
using InEdge = Network::in_edge_iterator;

// Vertex i holds values[i], and has an edge to the last vertex.
template <double (*Update)(const Network&, std::size_t, const Values&)>
double on_a_star(const Values& values) {
  Network star(values.size() + 1);
  for (std::size_t i = 0; i < values.size(); ++i) boost::add_edge(i, values.size(), star);
  return Update(star, values.size(), values);
}

namespace iterator_range {
double update(const Network& graph, std::size_t vertex, const Values& values) {
  double sum = 0;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (const auto edge : boost::make_iterator_range(in_edges(vertex, graph)))
    sum += values[source(edge, graph)];
  return sum;
}
}  // namespace iterator_range
REGISTER(iterator_range, unbiased, on_a_star<iterator_range::update>);

namespace tied_iterators {
double update(const Network& graph, std::size_t vertex, const Values& values) {
  double sum = 0;
  InEdge at, end;
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (boost::tie(at, end) = in_edges(vertex, graph); at != end; ++at) sum += values[source(*at, graph)];
  return sum;
}
}  // namespace tied_iterators
REGISTER(tied_iterators, unbiased, on_a_star<tied_iterators::update>);

namespace members_of_the_pair {
double update(const Network& graph, std::size_t vertex, const Values& values) {
  double sum = 0;
  const auto both = in_edges(vertex, graph);
  // expect: sampled: the sum in 'sum' is scaled by n/m
  for (InEdge at = both.first; at != both.second; ++at) sum += values[source(*at, graph)];
  return sum;
}
}  // namespace members_of_the_pair
REGISTER(members_of_the_pair, unbiased, on_a_star<members_of_the_pair::update>);

}  // namespace
