package defaults

import . "mcxbench/internal/template"

// encryptedElements leads from an XML body to table 5.5.13.2-1, for each EncryptedData in it.
func encryptedElements() Rows { return nil }

// encryptedURI is table 5.5.13.3-1, for the attributes that a selector gives as they crossed the wire.
func encryptedURI(Selector) Rows { return nil }
