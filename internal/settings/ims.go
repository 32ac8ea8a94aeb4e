package settings

import (
	"net/netip"
)

// IMS is the SIP side of the SS.
type IMS struct {
	Listen     Address `key:"listen"`
	Transport  string  `key:"transport" choices:"udp,tcp,auto"`
	Domain     Domain  `key:"domain"`
	Auth       string  `key:"auth" choices:"aka,digest,none"`
	IPsec      bool    `key:"ipsec"`
	PortC      uint16  `key:"port_c"`
	PortS      uint16  `key:"port_s"`
	Integrity  string  `key:"integrity" choices:"hmac-sha-1-96,hmac-md5-96,aes-gmac,null"`
	Encryption string  `key:"encryption" choices:"aes-cbc,des-ede3-cbc,aes-gcm,null"`
}

func defaultIMS() IMS {
	return IMS{
		Listen: Address{netip.MustParseAddrPort("127.0.0.1:5060")}, Transport: "auto", Domain: "ims.example.org", Auth: AKA,
		PortC: 5062, PortS: 5063, Integrity: "hmac-sha-1-96", Encryption: "aes-cbc",
	}
}
