#include "scenarios/files/data_file.h"
#include "tests/fuzz/fuzzing.h"

// The first byte chooses the options. The parts are a data file, which may be compressed and is
// also read as a matrix; a file of responses; and the hypothesis and offset of a method.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  using namespace hdsim;
  using namespace hdsim::fuzzing;
  if (size == 0) return 0;
  const auto chosen = [&](unsigned bit) {
    return (static_cast<unsigned char>(bytes[0]) >> bit & 1U) != 0;
  };
  const std::vector<std::string> parts = parts_of({bytes + 1, size - 1}, 4);
  const std::string path = write_own_file("x.csv", parts[0]);
  DataFileOptions options{.row_names = chosen(0) ? "id" : "",
                          .transpose = chosen(1),
                          .drop_missing = chosen(2),
                          .drop_unmatched = chosen(3)};
  if (chosen(4)) options.most_variable = 1;
  if (chosen(5)) options.header = chosen(6);
  if (chosen(7)) options.decimal = DecimalMark::comma;
  if (!parts[1].empty()) options.response_file = write_own_file("y.csv", parts[1]);
  Value& method = options.methods.emplace_back();
  method.entry("hypothesis") = Value::of(parts[2]);
  method.entry("offset") = Value::of(parts[3]);
  unless_refused([&] {
    const Dataset data = read_data_file(path, options).data;
    expect(data.x.allFinite() && data.y.allFinite(), "the data are finite");
    expect(data.y.size() == data.x.rows() && std::ssize(data.names) == data.x.cols(),
           "every row has a response, and every column a name");
  });
  unless_refused([&] {
    const Matrix matrix = read_positive_definite_matrix(path);
    expect(matrix.allFinite() && matrix == matrix.transpose() && matrix.diagonal().minCoeff() > 0,
           "the matrix is finite and symmetric, with a positive diagonal");
  });
  return 0;
}
