// The parts of Archive that do not depend on a program's types.
#include <cxxabi.h>
#include <fmt/core.h>

#include <cstdlib>
#include <memory>

#include <approxgen/detail/archive.hpp>
#include <approxgen/error.hpp>

#include "runtime/engine/view_pool.hpp"

namespace approxgen::detail {

const char* ViewPool::keep(std::string_view bytes) {
  if (const auto found = kept_.find(bytes); found != kept_.end()) return found->data();
  // No element is aligned more strictly than the largest power of 2 that divides the size.
  const std::size_t boundary = std::min<std::size_t>(bytes.size() & -bytes.size(), 64);
  auto* copy = static_cast<char*>(contents_.allocate(bytes.size(), boundary));
  std::memcpy(copy, bytes.data(), bytes.size());
  kept_.emplace(copy, bytes.size());
  return copy;
}

Archive Archive::probe(Buffer<char>& scratch) {
  Archive archive(scratch);
  // A type may contain itself.
  archive.probe_depth_ = 6;
  return archive;
}

// Seven bits to a byte, the lowest first.
std::size_t Archive::length(std::size_t written) {
  if (!reading()) {
    std::size_t left = written;
    for (; left >= 128; left >>= 7U) written_->push_back(static_cast<char>(left | 128U));
    written_->push_back(static_cast<char>(left));
    return written;
  }
  std::size_t read = 0;
  for (unsigned shift = 0; shift < 64; shift += 7) {
    const auto byte = static_cast<unsigned char>(*advance(1));
    read |= std::size_t{byte & 127U} << shift;
    if (byte < 128) break;
  }
  return read;
}

char* Archive::advance(std::size_t bytes) {
  if (!reading()) {
    written_->resize(written_->size() + bytes);
    return written_->data() + written_->size() - bytes;
  }
  if (bytes > unread_.size()) throw Error("serialized data ends too soon");
  return const_cast<char*>(std::exchange(unread_, unread_.subspan(bytes)).data());
}

void Archive::raw(void* data, std::size_t bytes) {
  if (bytes == 0) return;
  char* const place = advance(bytes);
  std::memcpy(reading() ? data : place, reading() ? place : data, bytes);
}

const void* Archive::viewed(const void* data, std::size_t bytes) {
  saw_view_ = true;
  if (reading()) return bytes == 0 ? nullptr : views_->keep({advance(bytes), bytes});
  raw(const_cast<void*>(data), bytes);
  return data;
}

bool Archive::lies_in(const void* part, const void* whole, std::size_t bytes) {
  return reinterpret_cast<std::uintptr_t>(part) - reinterpret_cast<std::uintptr_t>(whole) < bytes;
}

void Archive::refuse(const std::type_info& type) {
  const std::unique_ptr<char, decltype(&std::free)> name(
      abi::__cxa_demangle(type.name(), nullptr, nullptr, nullptr), &std::free);
  throw Error(fmt::format(
      "'{}' cannot be sent to another rank or saved in a checkpoint; use numbers, plain structs and standard "
      "containers, or give the class that holds it `void serialize(auto& archive) {{ archive(members...); "
      "}}`",
      name ? name.get() : type.name()));
}

}  // namespace approxgen::detail
