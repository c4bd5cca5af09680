// Runs Clang's front end.
#pragma once

#include <memory>

#include "rewriters/core/source.hpp"
#include "rewriters/frontend/flags.hpp"

namespace clang {
class ASTUnit;
}

namespace approxgen::compiler {

class ParsedFile {
 public:
  /// `appendix` is read as if it ended the file. Prints Clang's errors and throws Error if there are any.
  ParsedFile(const std::filesystem::path& file, const Flags& flags, const std::string& appendix = "");
  ~ParsedFile();

  Source& source() { return *source_; }
  /// Without the appendix.
  const std::string& text() const { return text_; }
  std::vector<std::string> dependencies() const;

 private:
  std::string text_;
  std::string text_with_appendix_;
  std::unique_ptr<clang::ASTUnit> unit_;
  std::optional<Source> source_;
};

}  // namespace approxgen::compiler
