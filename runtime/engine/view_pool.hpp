// Keeps what received spans point to. In one process a span points into the graph, so a program may hold on
// to it for the whole run; equal contents are therefore kept once and never freed.
#pragma once

#include <memory_resource>
#include <string_view>
#include <unordered_set>

namespace approxgen::detail {

class ViewPool {
 public:
  const char* keep(std::string_view bytes);

 private:
  std::pmr::monotonic_buffer_resource contents_;
  std::pmr::monotonic_buffer_resource index_;
  std::pmr::unordered_set<std::string_view> kept_{&index_};
};

}  // namespace approxgen::detail
