package dev.soop.provider.aws;

import dev.soop.base.ExitCode;
import dev.soop.base.Failure;

/** An error of EC2, in plain words and with its fix. */
final class Ec2Error extends Failure {
    private static final long serialVersionUID = 1L;
    private static final String THROTTLED = "RequestLimitExceeded|Throttling.*|.*RateExceeded|RequestThrottled.*";

    private final String code;

    Ec2Error(AwsAccount account, String action, String code, String message) {
        super(ExitCode.FAILED, explain(account, action, code, message.replaceFirst("[.\\s]*$", ".")));
        this.code = code;
    }

    /** @param codes a regular expression */
    boolean is(String codes) {
        return code.matches(codes);
    }

    boolean throttled() {
        return is(THROTTLED);
    }

    private static String explain(AwsAccount account, String action, String code, String message) {
        String aws = "AWS " + account.region();
        String said = " (" + code + "): " + message;
        if (code.matches("AuthFailure|InvalidClientTokenId|SignatureDoesNotMatch|ExpiredToken.*|RequestExpired")) {
            // Its own words may repeat the signed headers.
            return aws + " does not accept " + account.source() + " (" + code + "). Renew them, and check that this"
                    + " machine's clock is right and that the account has the region enabled.";
        } else if (code.matches("UnauthorizedOperation|AccessDenied.*")) {
            return aws + " does not permit ec2:" + action + said.replaceFirst("(?s)\\s*Encoded authorization.*", "")
                    + " Grant the permissions in docs/aws.md.";
        } else if (code.matches(THROTTLED)) {
            return aws + " kept throttling " + action + said + " Try again later.";
        } else if (code.matches(".*(Limit|Quota)Exceeded")) {
            return "A quota of " + aws + " is used up" + said + " Free something, or ask for more in Service Quotas.";
        } else if (code.matches("Insufficient.*|Unsupported")) {
            return aws + " has no room for this machine" + said
                    + " Choose other zones, subnets or sizes, or try later.";
        }
        return aws + " refused " + action + said;
    }
}
