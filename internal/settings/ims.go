package settings

import (
	"net/netip"
)

// IMS is the SIP side of the SS.
type IMS struct {
	Listen     Address `key:"listen" is:"public"`
	Transport  string  `key:"transport" is:"public" choices:"udp,tcp,auto"`
	Domain     Domain  `key:"domain" is:"public"`
	Auth       string  `key:"auth" is:"public" choices:"aka,digest,none"`
	IPsec      bool    `key:"ipsec" is:"public"`
	PortC      uint16  `key:"port_c" is:"public"`
	PortS      uint16  `key:"port_s" is:"public"`
	Integrity  string  `key:"integrity" is:"public" choices:"hmac-sha-1-96,hmac-md5-96,aes-gmac,null"`
	Encryption string  `key:"encryption" is:"public" choices:"aes-cbc,des-ede3-cbc,aes-gcm,null"`
}

func defaultIMS() IMS {
	return IMS{
		Listen: Address{netip.MustParseAddrPort("127.0.0.1:5060")}, Transport: "auto", Domain: "ims.example.org", Auth: AKA,
		PortC: 5062, PortS: 5063, Integrity: "hmac-sha-1-96", Encryption: "aes-cbc",
	}
}
