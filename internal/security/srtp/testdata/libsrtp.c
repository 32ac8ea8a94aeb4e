/*
 * Passes packets through libsrtp2, under AEAD_AES_128_GCM with an MKI.
 *
 * Usage: libsrtp protect|unprotect rtp|rtcp KEY_AND_SALT MKI
 *
 * Everything is in hex, and each line of input and output is a packet. A packet that is refused gives "error N".
 */
#include <srtp2/srtp.h>
#include <stdio.h>
#include <string.h>

enum { max_packet = 2048 };

static int unhex(const char *text, unsigned char *into, int limit) {
	int size = 0;
	while (size < limit && sscanf(text + 2 * size, "%2hhx", into + size) == 1) {
		size++;
	}
	return size;
}

int main(int argc, char **argv) {
	if (argc != 5) {
		return 2;
	}
	int protect = strcmp(argv[1], "protect") == 0;
	int rtcp = strcmp(argv[2], "rtcp") == 0;

	unsigned char key[SRTP_MAX_KEY_LEN] = {0}, mki[SRTP_MAX_MKI_LEN];
	unhex(argv[3], key, sizeof key);
	srtp_master_key_t master = {.key = key, .mki_id = mki, .mki_size = unhex(argv[4], mki, sizeof mki)};
	srtp_master_key_t *masters[] = {&master};

	srtp_policy_t policy = {.keys = masters, .num_master_keys = 1};
	policy.ssrc.type = protect ? ssrc_any_outbound : ssrc_any_inbound;
	srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtp);
	srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtcp);
	srtp_t session;
	if (srtp_init() != srtp_err_status_ok || srtp_create(&session, &policy) != srtp_err_status_ok) {
		return 1;
	}

	char line[2 * max_packet + 2];
	while (fgets(line, sizeof line, stdin)) {
		_Alignas(4) unsigned char packet[max_packet + SRTP_MAX_TRAILER_LEN + 4];
		int size = unhex(line, packet, max_packet);
		srtp_err_status_t status;
		if (protect && rtcp) {
			status = srtp_protect_rtcp_mki(session, packet, &size, 1, 0);
		} else if (protect) {
			status = srtp_protect_mki(session, packet, &size, 1, 0);
		} else if (rtcp) {
			status = srtp_unprotect_rtcp_mki(session, packet, &size, 1);
		} else {
			status = srtp_unprotect_mki(session, packet, &size, 1);
		}
		if (status != srtp_err_status_ok) {
			printf("error %d\n", status);
			continue;
		}
		for (int i = 0; i < size; i++) {
			printf("%02x", packet[i]);
		}
		printf("\n");
	}
	return 0;
}
