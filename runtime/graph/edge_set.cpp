#include "runtime/graph/edge_set.hpp"

#include "runtime/graph/parallel.hpp"

namespace approxgen::detail {

InputId EdgeCollector::id_of(std::string_view name) {
  if (name.size() == 1 || !name.starts_with('0')) {
    const auto number = parse_unsigned(name);
    if (number && *number < text_id) return *number;
  }
  if (const auto found = known_.find(name); found != known_.end()) return found->second;
  const InputId id = text_id | dictionary.size();
  known_.emplace(dictionary.emplace_back(name), id);
  return id;
}

void EdgeCollector::start_block() {
  // The first block grows by doubling, so that small graphs stay small.
  blocks.emplace_back();
  blocks.back().ends.reserve(blocks.size() == 1 ? 256 : EdgeBlock::capacity);
}

void EdgeCollector::start_weights(EdgeBlock& block) {
  block.weights.reserve(block.ends.capacity());
  block.weights.resize(block.ends.size(), 1);
}

void EdgeCollector::add_upper(EdgeBlock& block, InputId source, InputId target) {
  block.upper.reserve(block.ends.capacity());
  block.upper.resize(block.ends.size(), {0, 0});
  block.upper.push_back(
      {static_cast<std::uint32_t>(source >> 32U), static_cast<std::uint32_t>(target >> 32U)});
}

EdgeSet::EdgeSet() : collectors(threads_for(UINT64_MAX)) {}

std::vector<EdgeBlock*> EdgeSet::blocks() {
  std::vector<EdgeBlock*> all;
  for (EdgeCollector& collector : collectors) {
    for (EdgeBlock& block : collector.blocks) all.push_back(&block);
  }
  return all;
}

std::uint64_t EdgeSet::size() const {
  std::uint64_t total = 0;
  for (const EdgeCollector& collector : collectors) {
    for (const EdgeBlock& block : collector.blocks) total += block.ends.size();
  }
  return total;
}

}  // namespace approxgen::detail
