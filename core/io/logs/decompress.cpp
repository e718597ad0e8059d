#include "core/io/logs/decompress.h"

#include <bzlib.h>
#include <lz4frame.h>
#include <zstd.h>

#include <functional>
#include <memory>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace transect {
namespace {

/// One call of a decoder: it is given the sizes on offer, leaves the sizes used, and says whether
/// it can go on.
using Step =
    std::function<bool(const char* in, std::size_t& in_size, char* out, std::size_t& out_size)>;

/// The output grows with what the data really holds, whatever size it claims.
std::string run(const Step& step, std::string_view packed, std::size_t size) {
    std::string plain;
    for (bool more = true; more && plain.size() < size;) {
        const std::size_t had = plain.size();
        std::size_t used = packed.size();
        // A small message must not pay for the buffer of a large chunk.
        std::size_t made = std::min(size - had, std::clamp<std::size_t>(had, 1 << 12, 1 << 20));
        plain.resize(had + made);
        more = step(packed.data(), used, plain.data() + had, made) && used + made > 0;
        packed.remove_prefix(used);
        plain.resize(had + made);
    }
    return plain;
}

}  // namespace

bool unpackZstandard(std::istream& packed, std::ostream& plain) {
    const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                       ZSTD_freeDCtx);
    std::string in(ZSTD_DStreamInSize(), '\0');
    std::string out(ZSTD_DStreamOutSize(), '\0');
    std::size_t awaited = 1;
    std::size_t written = 0;
    while (packed.read(in.data(), std::ssize(in)).gcount() > 0) {
        ZSTD_inBuffer input{in.data(), static_cast<std::size_t>(packed.gcount()), 0};
        while (input.pos < input.size) {
            ZSTD_outBuffer output{out.data(), out.size(), 0};
            awaited = ZSTD_decompressStream(context.get(), &output, &input);
            if (ZSTD_isError(awaited) != 0) return false;
            written += output.pos;
            if (written > limits::kFileBytes)
                fail("the file unpacks to more than the limit of {} GiB", limits::kFileBytes >> 30);
            if (!plain.write(out.data(), static_cast<std::streamsize>(output.pos)))
                fail("there is no room to unpack the file in the temporary folder");
        }
    }
    return awaited == 0;
}

std::string decompress(std::string_view method, std::string_view packed, std::size_t size) {
    if (method.empty() || method == "none") return std::string(packed);
    if (size > limits::kRecordBytes)
        fail("a chunk of {} MB is past the limit of {} MB; the file may be damaged", size >> 20,
             limits::kRecordBytes >> 20);
    if (method == "zstd") {
        const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                           ZSTD_freeDCtx);
        return run(
            [&](const char* in, std::size_t& in_size, char* out, std::size_t& out_size) {
                ZSTD_inBuffer input{in, in_size, 0};
                ZSTD_outBuffer output{out, out_size, 0};
                const bool good =
                    ZSTD_isError(ZSTD_decompressStream(context.get(), &output, &input)) == 0;
                in_size = input.pos;
                out_size = output.pos;
                return good;
            },
            packed, size);
    }
    if (method == "lz4") {
        LZ4F_dctx* made = nullptr;
        LZ4F_createDecompressionContext(&made, LZ4F_VERSION);
        const std::unique_ptr<LZ4F_dctx, decltype(&LZ4F_freeDecompressionContext)> context(
            made, LZ4F_freeDecompressionContext);
        return run(
            [&](const char* in, std::size_t& in_size, char* out, std::size_t& out_size) {
                return LZ4F_isError(LZ4F_decompress(context.get(), out, &out_size, in, &in_size,
                                                    nullptr)) == 0;
            },
            packed, size);
    }
    if (method != "bz2")
        fail("the compression {} is not known; bz2, lz4 and zstd are", inQuotes(method));
    bz_stream stream{};
    BZ2_bzDecompressInit(&stream, 0, 0);
    const std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> closer(&stream,
                                                                            BZ2_bzDecompressEnd);
    return run(
        [&](const char* in, std::size_t& in_size, char* out, std::size_t& out_size) {
            stream.next_in = const_cast<char*>(in);
            stream.avail_in = static_cast<unsigned>(in_size);
            stream.next_out = out;
            stream.avail_out = static_cast<unsigned>(out_size);
            const int status = BZ2_bzDecompress(&stream);
            in_size -= stream.avail_in;
            out_size -= stream.avail_out;
            return status == BZ_OK;
        },
        packed, size);
}

}  // namespace transect
