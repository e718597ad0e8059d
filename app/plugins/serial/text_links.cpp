// The links that read lines of text.
#include "app/plugins/serial/channel.h"
#include "app/plugins/serial/links.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/protocol/nmea.h"
#include "core/protocol/steering.h"

namespace transect {
namespace {

class LineLink : public QObject, public Link {
public:
    void poll(double now_s) override {
        constexpr double kGreetEveryS = 2;
        channel_->poll(now_s);
        if (!channel_->sendsFirst() || now_s - greeted_s_ < kGreetEveryS) return;
        // An empty line says nothing, and tells a server where to send.
        greeted_s_ = now_s;
        channel_->write("\r\n");
    }
    LinkStatus status() const override { return channel_->status(); }

protected:
    explicit LineLink(const LinkAddress& address)
        : channel_(Channel::to(address)), datagrams_(address.transport.starts_with("udp")) {
        connect(channel_.get(), &Channel::received, this, &LineLink::receive);
        connect(channel_.get(), &Channel::interrupted, this, [this] {
            pending_.clear();
            whole_ = false;
        });
    }

    /// `whole` is false where its start may have been missed.
    virtual void take(std::string_view line, bool whole) = 0;
    Channel& channel() const { return *channel_; }

private:
    void receive(const QByteArray& bytes) {
        constexpr std::size_t kLongestLine = 4096;
        for (const char c : bytes) {
            if (c == '\n' || c == '\r') {
                if (!pending_.empty()) take(pending_, whole_ && pending_.size() < kLongestLine);
                pending_.clear();
                whole_ = true;
            } else if (pending_.size() < kLongestLine) {
                pending_ += c;
            }
        }
        // Some senders end a datagram with the checksum alone.
        if (datagrams_ && pending_.size() > 3 && pending_[pending_.size() - 3] == '*')
            receive("\n");
    }

    std::shared_ptr<Channel> channel_;
    bool datagrams_;
    double greeted_s_ = -kInfinity;
    std::string pending_;
    bool whole_ = false;
};

class SondeLink final : public LineLink {
public:
    SondeLink(const LinkAddress& address, LinkListener& listener)
        : LineLink(address), listener_(listener), serial_(address.transport == "serial") {}

    void poll(double now_s) override {
        LineLink::poll(now_s);
        const std::string problem = status().problem;
        if (problem_ == problem) return;
        problem_ = problem;
        if (!problem.empty()) listener_.notice(problem);
    }

private:
    void take(std::string_view line, bool whole) override {
        // The tail of "13.25" is a number too, and a false one.
        if (!whole && serial_) return listener_.reject("incomplete line");
        if (const std::optional<double> value = parseNumber(trimmed(line)))
            return listener_.reading({kNoValue, "sonde", "", *value, {"sonde"}, true});
        listener_.reject("not one plain number");
    }

    LinkListener& listener_;
    bool serial_;
    std::string problem_;
};

class NmeaLink final : public LineLink, private Telemetry {
public:
    NmeaLink(const LinkAddress& address, LinkListener& listener)
        : LineLink(address),
          listener_(listener),
          steers_(address.number("steer", 0, 1, 1) != 0 && !address.listen_only) {}

    void poll(double now_s) override {
        LineLink::poll(now_s);
        if (now_s - sent_s_ < 0.5 || (!target_ && cancels_left_ == 0) || !channel().isOpen())
            return;
        sent_s_ = now_s;
        if (!target_) --cancels_left_;
        for (const std::string& sentence :
             target_ ? nmea::steer(target_->from_lon_lat, target_->lon_lat, position_, waypoint_)
                     : nmea::stopSteering()) {
            channel().write(sentence);
            listener_.sent(sentence);
        }
    }

    LinkStatus status() const override {
        LinkStatus result = LineLink::status();
        result.drives = steers_;
        result.hold_pending = cancels_left_ == kCancels;
        result.fix = fix_;
        result.mode = !steers_ ? "Receive only" : target_ ? "Steering" : "Not steering";
        return result;
    }

    void goTo(const Target& target) override {
        if (!steers_) return;
        target_ = target;
        sent_s_ = -kInfinity;
        cancels_left_ = 0;
        ++waypoint_;
    }

    void hold(const Target& /*here*/, bool insist) override {
        if (steers_ && (insist || target_)) {
            target_ = std::nullopt;
            sent_s_ = -kInfinity;
            cancels_left_ = kCancels;
        }
    }

private:
    /// Nothing is acknowledged, so a hold is said several times.
    static constexpr int kCancels = 6;

    void take(std::string_view line, bool /*whole*/) override {
        const std::optional<nmea::Sentence> sentence = nmea::parse(line);
        if (!sentence) return;
        // On a wire, a missing checksum is most likely a cut.
        const bool has_checksum = line.find('*') != std::string_view::npos;
        sends_checksums_ = sends_checksums_ || has_checksum;
        if (sends_checksums_ && !has_checksum) return reject("bad checksum");
        if (sentence->checksum_ok) listener_.heard(line);
        if (sentence->checksum_ok && sentence->type == "GGA") {
            constexpr std::array kQualities{"None",      "GPS",       "Differential",
                                            "PPS",       "RTK fixed", "RTK float",
                                            "Estimated", "Manual",    "Simulated"};
            fix_ = kQualities[std::clamp(floorToInt(sentence->number(5)), 0, 8)];
        }
        decoder_.line(line);
    }

    void fix(const Fix& fix) override {
        if (fix.valid) position_ = fix.position;
        listener_.fix(fix);
    }
    void reading(const Reading& reading) override { listener_.reading(reading); }
    void reject(std::string_view reason) override { listener_.reject(reason); }

    LinkListener& listener_;
    bool steers_;
    nmea::Decoder decoder_{*this};
    bool sends_checksums_ = false;
    std::string fix_;
    Point position_;
    std::optional<Target> target_;
    int waypoint_ = 0;
    int cancels_left_ = 0;
    double sent_s_ = -kInfinity;
};

}  // namespace

std::unique_ptr<Link> nmeaLink(const LinkAddress& address, LinkListener& listener) {
    address.allowOptions({"baud", "steer"});
    return std::make_unique<NmeaLink>(address, listener);
}

std::unique_ptr<Link> sondeLink(const LinkAddress& address, LinkListener& listener) {
    address.allowOptions({"baud"});
    return std::make_unique<SondeLink>(address, listener);
}

}  // namespace transect
